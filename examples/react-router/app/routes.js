import { route } from "@react-router/dev/routes";

export default [
  route("orders/:id", "routes/order.jsx"),
  route("api/:id", "routes/api.js"),
  route("render", "routes/render.jsx"),
  route("stream", "routes/stream.jsx"),
];
