import { cloudflareTest } from "@cloudflare/vitest-plugin";

export default {
  plugins: [
    cloudflareTest({
      main: "./worker.js",
      miniflare: {
        compatibilityDate: "2026-12-08",
        durableObjects: { ROOM: "Room" },
        bindings: { SENTRY_DSN: process.env.TEST_DSN },
      },
    }),
  ],
  test: { include: ["*.spec.js"] },
};
