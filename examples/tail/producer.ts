// This Worker imports no SDK. Its Tail Worker reports for it.

async function refreshCatalogue(): Promise<void> {
  throw new Error("The catalogue is unavailable");
}

export default {
  async fetch(request, _env, ctx) {
    console.log("looking up", new URL(request.url).pathname);
    // In the background, because `wrangler dev` catches a handler's throw before a tail sees it.
    ctx.waitUntil(refreshCatalogue());
    return new Response("From the cache");
  },
} satisfies ExportedHandler;
