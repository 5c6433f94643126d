import { loadOrder } from "../../../lib/orders.js";

export const GET = async ({ params }) => Response.json(await loadOrder(params.id));
