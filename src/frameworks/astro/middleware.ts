import type { WaitUntilContext } from "../../core/client/options.js";
import type { RequestLike } from "../../core/event/request.js";
import { observe } from "../../core/support/observe.js";
import { markEntry } from "../../core/support/own-frames.js";
import { read } from "../../core/support/read.js";
import { isolationScope } from "../../invocation/current.js";
import {
  type AbortableRequest,
  asCallback,
  type OptionsSource,
  reportUnlessAborted,
  runRequest,
} from "../../invocation/framework.js";
import type { Platform } from "../../invocation/types.js";

/** What the middleware reads of Astro's `APIContext`. */
export interface AstroContext {
  request: RequestLike & AbortableRequest;
  routePattern?: string;
  isPrerendered?: boolean;
  locals: object;
}

export type AstroMiddleware = <Answer>(
  context: AstroContext,
  next: () => Promise<Answer>,
) => Promise<Answer>;

const MECHANISM = "auto.middleware.astro";

export function createMiddleware<Env>(
  platform: Platform,
  given?: OptionsSource<Env>,
): AstroMiddleware {
  const options = asCallback(given);
  return markEntry(<Answer>(astro: AstroContext, next: () => Promise<Answer>) => {
    // That is the build, which has no request and fails loudly by itself.
    if (astro.isPrerendered) return next();
    const { request, routePattern } = astro;
    const context = read(astro.locals, "cfContext") as WaitUntilContext | undefined;
    return runRequest(platform, { options, context }, request, async (scope) => {
      // An error page or a rewrite comes through here again, and is a part of the first route.
      const own = isolationScope(scope).data;
      own.transaction ??= routePattern && `${request.method} ${routePattern}`;
      const report = (error: unknown): void =>
        reportUnlessAborted(scope, error, request, MECHANISM);
      const answer = await observe(next, (hasFailed, error) => hasFailed && report(error));
      return isStreamedPage(answer) ? (watchBody(answer, report) as Answer) : answer;
    });
  });
}

function isStreamedPage(answer: unknown): answer is Response {
  if (!(answer instanceof Response) || !answer.body || answer.body.locked) return false;
  const { headers } = answer;
  return !!headers.get("content-type")?.startsWith("text/html") && !headers.has("content-length");
}

/** Only a reader of the body learns that a component has thrown after the first byte. */
function watchBody(page: Response, report: (error: unknown) => void): Response {
  const reader = (page.body as ReadableStream).getReader();
  const source: UnderlyingSource = {
    async pull(controller) {
      const { done, value } = await observe(
        () => reader.read(),
        (hasFailed, error) => hasFailed && report(error),
      );
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => reader.cancel(reason),
  };
  const watched = new Response(new ReadableStream(source), page);
  // Astro keeps a page's cookies on its Response, under a symbol.
  for (const key of Object.getOwnPropertySymbols(page)) {
    if (!(key in watched)) Reflect.set(watched, key, Reflect.get(page, key));
  }
  return watched;
}
