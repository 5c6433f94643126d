import { now } from "../support/clock.js";
import { LOG_PREFIX, warn } from "../support/warn.js";
import { within } from "../support/within.js";
import type { Sending } from "../transport/exchange.js";
import { countDrop, type Ingest } from "../transport/ingest.js";
import { post } from "../transport/post.js";
import type { Delivery, DeliveryReason, Envelope, Outcome } from "../transport/types.js";
import { OVERDRAFT, spend } from "./allowance.js";
import { canSend, type Invocation } from "./invocation.js";
import type { Options } from "./options.js";

type Work = () => Promise<Outcome>;

/** These lose nothing, and Sentry has no name for them. */
const NO_LOSS = ["disabled", "duplicate", "superseded"];

/** A frozen request may leave an item that never ends. A shared client forgets it after this long. */
const ABANDONED_AFTER_MS = 15 * 60_000;

interface Route extends Sending {
  /** In place of the invocation's own. */
  options?: Options;
}

export interface Tracked {
  eventId: string;
  type: string;
  /** For an envelope of several items: how many it has of each type. */
  counts?: Record<string, number>;
}

export function dropped(reason: DeliveryReason): Outcome {
  return { status: "dropped", reason };
}

/** Sends an envelope by the configured route, then by the fallback if that may still save it. */
export async function send(
  invocation: Invocation,
  envelope: Envelope,
  route: Route = {},
): Promise<Outcome> {
  const { options = invocation.options, controller } = route;
  const { mayRepeat = () => spend(invocation, OVERDRAFT.unhandled) } = route;
  const outcome: Outcome = options.handoff
    ? { status: "failed", reason: "send_error" }
    : await post(invocation.ingest as Ingest, envelope, options, { controller, mayRepeat });
  const carrier = options.handoff ?? options.fallback;
  if (!carrier || outcome.status !== "failed" || isRefused(outcome)) return outcome;
  try {
    await carrier(envelope, invocation);
    return { status: "queued" };
  } catch (error) {
    return { ...outcome, error };
  }
}

/** Whether ingest would refuse the same envelope again. An outage or a redirect can be mended. */
export function isRefused({ statusCode = 0 }: Outcome): boolean {
  return statusCode >= 400 && statusCode < 500;
}

/**
 * Sees one item through to its end: keeps the invocation alive for it, lets `flush` wait for it,
 * and accounts for the result. The promise never rejects.
 */
export function track(invocation: Invocation, tracked: Tracked, work: Work): Promise<Delivery> {
  invocation.pending ??= new Map();
  const { pending } = invocation;
  const delivery: Promise<Delivery> = settle(invocation, tracked, work).finally(() =>
    pending.delete(delivery),
  );
  const time = now();
  for (const [oldest, startedAt] of pending) {
    if (time - startedAt < ABANDONED_AFTER_MS) break;
    pending.delete(oldest);
  }
  pending.set(delivery, time);
  keepAlive(invocation, delivery);
  return delivery;
}

export function keepAlive({ options }: Invocation, work: Promise<unknown>): void {
  try {
    options.context?.waitUntil(work);
  } catch (error) {
    warn("waitUntil threw", error);
  }
}

/** Resolves true once every item so far has ended, or false after `timeoutMs`. */
export async function flush(invocation: Invocation, timeoutMs = Infinity): Promise<boolean> {
  if (!invocation.sendBuffered) return whenSent(invocation, timeoutMs);
  const sendAndWait = (): Promise<unknown> => {
    invocation.sendBuffered?.(true);
    return Promise.all(invocation.pending?.keys() ?? []);
  };
  // What waits for the options, or for an error's hooks, can leave only after those.
  const ended = Promise.resolve(invocation.ready).then(sendAndWait).then(sendAndWait);
  return within(timeoutMs, ended).then(Boolean, () => false);
}

/** Like `flush`, but what is buffered stays so. */
export async function whenSent({ pending }: Invocation, timeoutMs: number): Promise<boolean> {
  if (!pending?.size) return true;
  // On workerd, waiting for a promise that an ended request left behind rejects.
  return within(timeoutMs, Promise.all(pending.keys())).then(Boolean, () => false);
}

async function settle(invocation: Invocation, tracked: Tracked, work: Work): Promise<Delivery> {
  const { eventId, type, counts } = tracked;
  if (invocation.ready) await invocation.ready;
  const { options, ingest } = invocation;
  let delivery: Delivery = { eventId, status: "dropped", reason: "disabled" };
  try {
    if (canSend(invocation)) delivery = { eventId, ...(await work()) };
  } catch (error) {
    delivery = { eventId, status: "failed", reason: "internal_sdk_error", error };
  }

  if (counts) delivery.type = type;
  const { status, reason, statusCode, error } = delivery;
  // Sentry counts what it answers with a 429 itself.
  if (ingest && reason && !NO_LOSS.includes(reason) && statusCode !== 429) {
    for (const [lost, count] of Object.entries(counts ?? { [type]: 1 })) {
      countDrop(ingest, reason, lost, count);
    }
  }
  if (options.debug) console.log(LOG_PREFIX, delivery);
  if (!options.onDelivery && (status === "failed" || error)) {
    warn(`Not delivered: ${statusCode ?? reason}`, delivery);
  }
  try {
    await options.onDelivery?.(delivery);
  } catch (error) {
    warn("onDelivery threw", error);
  }
  return delivery;
}
