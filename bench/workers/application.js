// The work that every contender does. `sdk` has setTag, setUser and addBreadcrumb.

let serial = 0;

function descend(depth, id) {
  if (depth > 0) return descend(depth - 1, id) + 1;
  // Distinct every time, because the official SDK drops repeats.
  throw new TypeError(`Order ${id} cannot be paid`, { cause: new Error(`Gateway refused ${id}`) });
}

export async function handle(request, sdk) {
  if (!request.url.endsWith("/fail")) return new Response(null);
  sdk.setTag("plan", "pro");
  sdk.setTag("region", "eu");
  sdk.setUser({ id: "customer-42" });
  for (let step = 0; step < 20; step++) {
    sdk.addBreadcrumb({ category: "checkout", message: `Step ${step} is done`, data: { step } });
  }
  return descend(10, ++serial);
}

export const noSdk = { setTag() {}, setUser() {}, addBreadcrumb() {} };
