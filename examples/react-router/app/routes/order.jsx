import { data, redirect } from "react-router";
import { loadOrder } from "../orders.js";

export function loader({ params, request }) {
  if (params.id === "old") throw redirect("/orders/1");
  if (params.id === "gone") throw data(null, { status: 404 });
  return loadOrder(params.id, new URL(request.url).searchParams.get("user"));
}

export const action = ({ params }) => loadOrder(params.id);
export const headers = () => ({ "cache-control": "max-age=60" });

export default function Order({ loaderData }) {
  return <h1>Order {loaderData.id}</h1>;
}
