import cloudflare from "@astrojs/cloudflare";
import { kinglet } from "kinglet/vite";

export default {
  output: "server",
  adapter: cloudflare({ imageService: "passthrough" }),
  vite: { plugins: [kinglet()] },
};
