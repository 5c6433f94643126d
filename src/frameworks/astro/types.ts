import type { RequestLike } from "../../kernel/event/request.js";
import type { AbortableRequest } from "../../wrapper/framework.js";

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
