import * as Sentry from "kinglet/cloudflare";
import { checkout } from "./checkout.js";

interface Env {
  SENTRY_DSN: string;
}

export default Sentry.withSentry(
  (env: Env) => ({
    dsn: env.SENTRY_DSN,
    integrations: [Sentry.tracingIntegration()],
    // A healthy request sends nothing. A failing one sends its trace and its logs too.
    onlyOnError: true,
    onDelivery: ({ type = "report", status, reason, statusCode }) =>
      console.log(`${type}: ${status}`, reason ?? "", statusCode ?? ""),
  }),
  {
    async fetch(request) {
      const coupon = new URL(request.url).searchParams.get("coupon") ?? "WELCOME";
      Sentry.setTag("plan", "pro");
      Sentry.setUser({ id: "customer-42" });
      Sentry.addBreadcrumb({ category: "cart", message: "cart loaded", data: { items: 2 } });
      const prices = await Sentry.startSpan({ name: "load cart", op: "db" }, async () => {
        await scheduler.wait(20);
        return [1200, 800];
      });
      Sentry.logger.info(Sentry.logger.fmt`Checking out ${prices.length} items`);
      const total = Sentry.startSpan({ name: "checkout" }, () => checkout(prices, coupon));
      return Response.json({ total });
    },
  },
);
