import { DurableObject } from "cloudflare:workers";
import * as Sentry from "kinglet/cloudflare";

const options = () => ({});

export class BareRoom extends DurableObject {
  who() {
    return "real";
  }
  greet() {
    return `hello ${this.who()}`;
  }
  boom() {
    throw new Error("from the room");
  }
}

export const Room = Sentry.instrumentDurableObjectWithSentry(options, BareRoom);

export default Sentry.withSentry(options, {
  fetch(request) {
    if (request.url.endsWith("/fail")) throw new Error("from the handler");
    return new Response(Sentry.captureMessage(new URL(request.url).pathname));
  },
});
