import { capture } from "../core/client/capture.js";
import type { Scope } from "../core/client/scope.js";
import { read } from "../core/support/read.js";
import type { Delivery } from "../core/transport/types.js";
import { isolatedScope } from "./current.js";
import type { HostedInvocation } from "./types.js";

/** Where an error must wait for its report, a hook that hangs holds it no longer than this. */
export const LONGEST_WAIT_MS = 5000;

const NEXT_CONTROL_FLOW =
  /^(?:NEXT_(?:REDIRECT|NOT_FOUND|HTTP_ERROR|PRERENDER)|DYNAMIC_SERVER|HANGING_PROMISE|BAILOUT_TO)/;

/** @internal */
export interface Sighting {
  /** Who saw the error. Default: the wrapper of the invocation's handler. */
  mechanism?: string;
  /** An invocation may have any number of these, so unlike a fatal error they can run out of room. */
  isBackground?: boolean;
}

/** Reports an error that the application did not catch. */
export function reportUnhandled(
  scope: Scope,
  error: unknown,
  { mechanism, isBackground }: Sighting = {},
): Promise<Delivery> | undefined {
  if (isAnswer(error)) return;
  const { call }: HostedInvocation = scope.invocation;
  const hint = { mechanism: { type: mechanism ?? call?.mechanism, handled: false } };
  return capture(isolatedScope(scope), { original: error, hint, isFatal: !isBackground });
}

/** Reports an error that is about to reach the host, and then tells the platform that it has. */
export function reportEscaped(
  scope: Scope,
  error: unknown,
  sighting?: Sighting,
): Promise<unknown> | undefined {
  const invocation: HostedInvocation = scope.invocation;
  if (!invocation.call) return;
  const reporting = reportUnhandled(scope, error, sighting);
  return invocation.call.onEscape?.(invocation, error, reporting) ?? reporting;
}

/** Frameworks throw these to redirect, to answer with an error page, or to give up prerendering. */
export function isAnswer(thrown: unknown): boolean {
  const digest = read(thrown, "digest");
  if (typeof digest === "string") return NEXT_CONTROL_FLOW.test(digest);
  const status = read(thrown, "status");
  return (
    typeof status === "number" && status < 500 && typeof read(thrown, "bodyUsed") === "boolean"
  );
}
