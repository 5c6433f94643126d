import adapter from "@sveltejs/adapter-cloudflare";
import { sveltekit } from "@sveltejs/kit/vite";

export default {
  build: { sourcemap: true },
  plugins: [sveltekit({ adapter: adapter(), version: { name: "1" } })],
};
