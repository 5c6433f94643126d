import { redirect } from "next/navigation";
import { loadOrder } from "../../lib/orders.js";

async function pay(form) {
  "use server";
  const order = await loadOrder(form.get("id"), form.get("user"));
  redirect(`/orders/${order.id}`);
}

export default function Checkout() {
  return (
    <form action={pay}>
      <input name="id" />
      <button type="submit">Pay</button>
    </form>
  );
}
