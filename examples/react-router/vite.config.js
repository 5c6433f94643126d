import { cloudflare } from "@cloudflare/vite-plugin";
import { reactRouter } from "@react-router/dev/vite";
import { kinglet } from "kinglet/vite";

export default {
  plugins: [cloudflare({ viteEnvironment: { name: "ssr" } }), reactRouter(), kinglet()],
};
