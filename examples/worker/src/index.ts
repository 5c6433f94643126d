import * as Sentry from "kinglet/cloudflare";
import { checkout } from "./checkout.js";

interface Env {
  SENTRY_DSN: string;
}

export default Sentry.withSentry(
  (env: Env) => ({
    dsn: env.SENTRY_DSN,
    onDelivery: ({ status, reason, statusCode }) =>
      console.log(`report: ${status}`, reason ?? "", statusCode ?? ""),
  }),
  {
    async fetch(request) {
      const coupon = new URL(request.url).searchParams.get("coupon") ?? "WELCOME";
      Sentry.setTag("plan", "pro");
      Sentry.setUser({ id: "customer-42" });
      Sentry.addBreadcrumb({ category: "cart", message: "cart loaded", data: { items: 2 } });
      return Response.json({ total: checkout([1200, 800], coupon) });
    },
  },
);
