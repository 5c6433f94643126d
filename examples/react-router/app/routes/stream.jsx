import { Suspense } from "react";
import { Await } from "react-router";
import { loadOrder } from "../orders.js";

export const loader = () => ({ order: loadOrder("late") });

export default function Orders({ loaderData }) {
  return (
    <main>
      <Suspense fallback="Loading">
        <Await resolve={loaderData.order}>{(order) => <p>Order {order.id}</p>}</Await>
      </Suspense>
    </main>
  );
}
