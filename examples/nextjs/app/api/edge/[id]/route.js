import { wrapHandler } from "kinglet/nextjs";
import { loadOrder } from "../../../../lib/orders.js";

export const runtime = "edge";

export async function GET(request, { params }) {
  const user = request.nextUrl.searchParams.get("user");
  return Response.json(await loadOrder((await params).id, user));
}

export const POST = wrapHandler(GET);
