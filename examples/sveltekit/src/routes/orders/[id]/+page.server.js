import { error, redirect } from "@sveltejs/kit";
import { loadOrder } from "../../../lib/orders.js";

export function load({ params, url, setHeaders }) {
  if (params.id === "old") redirect(302, "/orders/1");
  if (params.id === "gone") error(404);
  setHeaders({ "cache-control": "max-age=60" });
  return loadOrder(params.id, url.searchParams.get("user"));
}

export const actions = { default: ({ params }) => loadOrder(params.id) };
