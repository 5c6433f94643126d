// As `wrangler types` writes it.
declare namespace Cloudflare {
  interface Env {
    SENTRY_DSN: string;
    CF_VERSION_METADATA: { id: string };
    DB: D1Database;
    ROOM: DurableObjectNamespace;
    FLOW: Workflow;
  }
}
interface Env extends Cloudflare.Env {}
