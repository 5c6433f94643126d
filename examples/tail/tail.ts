import { createTailWorker } from "kinglet/tail";

interface Env {
  SENTRY_DSN: string;
}

export default createTailWorker((env: Env) => ({ dsn: env.SENTRY_DSN }));
