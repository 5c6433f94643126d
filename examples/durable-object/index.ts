import { DurableObject } from "cloudflare:workers";
import * as Sentry from "kinglet/cloudflare";

interface Env {
  SENTRY_DSN: string;
  COUNTER: DurableObjectNamespace<CounterObject>;
}

class CounterObject extends DurableObject<Env> {
  async add(amount: number): Promise<number> {
    Sentry.addBreadcrumb({ message: `adding ${amount}` });
    if (!Number.isInteger(amount)) throw new TypeError("The amount must be a whole number");
    const total = ((await this.ctx.storage.get<number>("total")) ?? 0) + amount;
    await this.ctx.storage.put("total", total);
    return total;
  }
}

export const Counter = Sentry.instrumentDurableObjectWithSentry(
  (env) => ({ dsn: env.SENTRY_DSN }),
  CounterObject,
);

export default {
  async fetch(request, env) {
    const amount = Number(new URL(request.url).searchParams.get("add") ?? 1);
    return Response.json({ total: await env.COUNTER.getByName("demo").add(amount) });
  },
} satisfies ExportedHandler<Env>;
