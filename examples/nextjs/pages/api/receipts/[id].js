import { loadOrder } from "../../../lib/orders.js";

export default async function receipt({ query }, response) {
  response.json(await loadOrder(query.id, query.user));
}
