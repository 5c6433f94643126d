import { loadOrder } from "../../../../lib/orders.js";

export async function GET(request, { params }) {
  const user = request.nextUrl.searchParams.get("user");
  return Response.json(await loadOrder((await params).id, user));
}
