import cloudflare from "@astrojs/cloudflare";

export default {
  output: "server",
  adapter: cloudflare({ imageService: "passthrough" }),
  vite: { build: { sourcemap: true } },
};
