import { Suspense } from "react";
import { loadOrder } from "../../../../lib/orders.js";

async function Order({ params, searchParams }) {
  const order = await loadOrder((await params).id, (await searchParams).user);
  return <h1>Order {order.id}</h1>;
}

export default function Page(props) {
  return (
    <Suspense>
      <Order {...props} />
    </Suspense>
  );
}
