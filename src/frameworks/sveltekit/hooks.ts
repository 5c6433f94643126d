import type { RequestLike } from "../../kernel/event/request.js";
import type { WaitUntilContext } from "../../kernel/options.js";
import type { Scope } from "../../kernel/scope.js";
import { observe } from "../../support/observe.js";
import { markEntry } from "../../support/own-frames.js";
import { read } from "../../support/read.js";
import { currentScope, isolatedScope, isolationScope, runInScope } from "../../wrapper/current.js";
import {
  type AbortableRequest,
  asCallback,
  type OptionsSource,
  reportUnlessAborted,
  runRequest,
} from "../../wrapper/framework.js";
import { setRoute } from "../../wrapper/route.js";
import type { Platform } from "../../wrapper/types.js";

/** What the hooks read of SvelteKit's `RequestEvent`. */
export interface SvelteKitEvent {
  request: RequestLike & AbortableRequest;
  route: { id: string | null };
  isSubRequest?: boolean;
  platform?: unknown;
}

export type SvelteKitHandle = <Event extends SvelteKitEvent, Answer>(input: {
  event: Event;
  resolve: (event: Event) => Answer;
}) => Promise<Awaited<Answer>>;

export interface CaughtInput {
  error: unknown;
  event: SvelteKitEvent;
  /** From SvelteKit 3 on. */
  kind?: string;
}

const MECHANISM = "auto.function.sveltekit.handle_error";

/** `handleError` may run after `handle` has thrown, and so outside its scope. */
const scopes = new WeakMap<object, Scope>();

export function createHandle<Env>(platform: Platform, given?: OptionsSource<Env>): SvelteKitHandle {
  const options = asCallback(given);
  return markEntry<SvelteKitHandle>(({ event, resolve }) => {
    const { request, route } = event;
    const context = read(event.platform, "ctx") as WaitUntilContext | undefined;
    const source = { options, env: read(event.platform, "env"), context };
    return runRequest(platform, source, request, (outer) => {
      // A loader's `fetch` of one of the app's own endpoints comes through here again.
      const scope = event.isSubRequest ? isolatedScope(outer) : outer;
      if (route.id) setRoute(isolationScope(scope), `${request.method} ${route.id}`);
      scopes.set(request, scope);
      const onEnd = (hasFailed: boolean, error: unknown): void => {
        if (hasFailed && !isExpected(error)) reportUnlessAborted(scope, error, request, MECHANISM);
      };
      return runInScope(scope, () => observe(() => resolve(event), onEnd));
    });
  });
}

/** SvelteKit's `handleError` hook. It reports, and then calls yours, or else logs the error. */
export function handleErrorWithSentry<Input extends CaughtInput, Result = undefined>(
  handleError?: (input: Input) => Result,
): (input: Input) => Result {
  return (input) => {
    const { error, event, kind } = input;
    const isFault = kind ? kind === "unknown" : !(Number(read(input, "status")) < 500);
    const scope = scopes.get(event.request) ?? currentScope();
    if (isFault) reportUnlessAborted(scope, error, event.request, MECHANISM);
    if (handleError) return runInScope(scope, () => handleError(input));
    if (isFault) console.error(error);
    return undefined as Result;
  };
}

/** What `redirect()` and `error()` throw. */
function isExpected(thrown: unknown): boolean {
  const hasAnswer = read(thrown, "location") ?? read(thrown, "body");
  return !(thrown instanceof Error) && typeof read(thrown, "status") === "number" && !!hasAnswer;
}
