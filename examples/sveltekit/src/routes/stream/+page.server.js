import { loadOrder } from "../../lib/orders.js";

export const load = () => ({ order: loadOrder("late") });
