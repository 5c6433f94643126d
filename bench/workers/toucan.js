import { Toucan } from "toucan-js";
import { handle } from "./application.js";

export default {
  async fetch(request, env, context) {
    const sentry = new Toucan({ dsn: env.SENTRY_DSN, request, context });
    try {
      return await handle(request, sentry);
    } catch (error) {
      sentry.captureException(error);
      throw error;
    }
  },
};
