import { loadOrder } from "../../lib/orders.js";

export async function getServerSideProps({ query }) {
  return { props: await loadOrder(query.id, query.user) };
}

export default function Receipt({ id }) {
  return <h1>Receipt for order {id}</h1>;
}
