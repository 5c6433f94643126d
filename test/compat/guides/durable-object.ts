import { DurableObject } from "cloudflare:workers";
import * as Sentry from "@sentry/cloudflare";

class RoomBase extends DurableObject<Env> {
  override async fetch(): Promise<Response> {
    throw new Error("durable-object");
  }
}

const options = Sentry.defineCloudflareOptions((env: Env) => ({
  dsn: env.SENTRY_DSN,
  tracesSampleRate: 1.0,
  instrumentPrototypeMethods: true,
}));

export const Room = Sentry.instrumentDurableObjectWithSentry<Env, RoomBase, typeof RoomBase>(
  options,
  RoomBase,
);

export default Sentry.withSentry<Env>(options, {
  fetch: (request, env) =>
    env.ROOM.getByName("a")
      .fetch(request)
      .catch(() => new Response()),
}) satisfies ExportedHandler<Env>;
