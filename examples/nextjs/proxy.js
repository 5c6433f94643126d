import { wrapHandler } from "kinglet/nextjs";

// Next.js does not tell onRequestError of the proxy's errors.
export const proxy = wrapHandler(() => {
  throw new Error("The session store is down");
});

export const config = { matcher: "/account" };
