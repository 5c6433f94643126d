import { captureMessage, withScope, wrapHandler } from "kinglet/nextjs";
import { notFound, redirect } from "next/navigation";
import { loadOrder } from "../../../../lib/orders.js";

export const GET = wrapHandler(async (request, { params }) => {
  const { id } = await params;
  if (id === "old") redirect("/");
  if (id === "gone") notFound();
  withScope((scope) => {
    scope.setTag("step", "lookup");
    captureMessage("Looking an order up");
  });
  return Response.json(await loadOrder(id, request.nextUrl.searchParams.get("user")));
});
