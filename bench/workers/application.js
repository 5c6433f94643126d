// The work that every contender does. `sdk` has setTag, setUser, addBreadcrumb and captureException.

let serial = 0;

function descend(depth, id) {
  if (depth > 0) return descend(depth - 1, id) + 1;
  // Distinct every time, because the official SDK drops repeats.
  throw new TypeError(`Order ${id} cannot be paid`, { cause: new Error(`Gateway refused ${id}`) });
}

const WITH_SECRETS = {
  category: "fetch",
  message: "GET https://api.test/v1/charges?api_key=4f9a8b7c6d5e4f3a2b1c",
  data: { note: "sent with Bearer 9d8c7b6a5f4e3d2c1b0a" },
};

export async function handle({ url }, sdk) {
  if (url.endsWith("/")) return new Response(null);
  sdk.setTag("plan", "pro");
  sdk.setTag("region", "eu");
  sdk.setUser({ id: "customer-42" });
  for (let step = 0; step < 20; step++) {
    sdk.addBreadcrumb({ category: "checkout", message: `Step ${step} is done`, data: { step } });
  }
  if (url.endsWith("/scope")) return new Response(null);
  if (url.endsWith("/fail")) return descend(10, ++serial);
  if (url.endsWith("/secrets")) sdk.addBreadcrumb(WITH_SECRETS);
  try {
    descend(10, ++serial);
  } catch (error) {
    sdk.captureException(error);
  }
  return new Response(null);
}

export const noSdk = { setTag() {}, setUser() {}, addBreadcrumb() {}, captureException() {} };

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
