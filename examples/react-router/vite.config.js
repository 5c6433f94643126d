import { cloudflare } from "@cloudflare/vite-plugin";
import { reactRouter } from "@react-router/dev/vite";

export default {
  environments: { ssr: { build: { sourcemap: true } } },
  plugins: [cloudflare({ viteEnvironment: { name: "ssr" } }), reactRouter()],
};
