import adapter from "@sveltejs/adapter-cloudflare";
import { sveltekit } from "@sveltejs/kit/vite";
import { kinglet } from "kinglet/vite";

export default {
  plugins: [sveltekit({ adapter: adapter(), version: { name: "1" } }), kinglet()],
};
