// The work that every contender does. `sdk` has setTag, setUser and addBreadcrumb.

let serial = 0;

function descend(depth, id) {
  if (depth > 0) return descend(depth - 1, id) + 1;
  // Distinct every time, because the official SDK drops repeats.
  throw new TypeError(`Order ${id} cannot be paid`, { cause: new Error(`Gateway refused ${id}`) });
}

export async function handle(request, sdk) {
  const isFailing = request.url.endsWith("/fail");
  if (!isFailing && !request.url.endsWith("/scope")) return new Response(null);
  sdk.setTag("plan", "pro");
  sdk.setTag("region", "eu");
  sdk.setUser({ id: "customer-42" });
  for (let step = 0; step < 20; step++) {
    sdk.addBreadcrumb({ category: "checkout", message: `Step ${step} is done`, data: { step } });
  }
  return isFailing ? descend(10, ++serial) : new Response(null);
}

export const noSdk = { setTag() {}, setUser() {}, addBreadcrumb() {} };

export const tracesSampler = ({ attributes }) => attributes["url.path"] !== "/unsampled";

/** Five spans, five logs and two metrics. `sdk` has startSpan, logger and metrics. */
export async function emitSignals(request, sdk) {
  for (let step = 0; step < 5; step++) {
    await sdk.startSpan({ name: `step ${step}`, op: "task", attributes: { step } }, async () => {
      sdk.logger.info(`Step ${step} is done`, { step, plan: "pro" });
    });
  }
  sdk.metrics.count("orders");
  sdk.metrics.distribution("cart.size", 3, { attributes: { plan: "pro" } });
  if (request.url.endsWith("/fail")) descend(10, ++serial);
  return new Response(null);
}
