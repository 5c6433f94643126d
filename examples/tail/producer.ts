// This Worker imports no SDK. Its Tail Worker reports for it.

export default {
  async fetch(request) {
    console.log("looking up", new URL(request.url).pathname);
    throw new Error("The catalogue is unavailable");
  },
} satisfies ExportedHandler;
