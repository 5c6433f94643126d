import { ActionError, defineAction } from "astro:actions";
import { z } from "astro/zod";
import { wrapAction } from "kinglet/astro";
import { loadOrder } from "../lib/orders.js";

const input = z.object({ id: z.string() });

export const server = {
  pay: defineAction({
    input,
    handler: wrapAction(({ id }) => {
      if (id === "locked") throw new ActionError({ code: "FORBIDDEN" });
      return loadOrder(id);
    }),
  }),
  // Unwrapped, an error is reported by its message alone.
  refund: defineAction({ input, handler: ({ id }) => loadOrder(id) }),
  cancel: defineAction({ input, accept: "form", handler: ({ id }) => loadOrder(id) }),
};
