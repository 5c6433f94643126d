import { loadOrder } from "../orders.js";

export const loader = async ({ params }) => Response.json(await loadOrder(params.id));
