import { now } from "../support/clock.js";
import { LOG_PREFIX, warn } from "../support/warn.js";
import { within } from "../support/within.js";
import type { Sending } from "../transport/exchange.js";
import { countDrop, type Ingest } from "../transport/ingest.js";
import { post } from "../transport/post.js";
import type { Carrier, Delivery, DeliveryReason, Envelope, Outcome } from "../transport/types.js";
import { OVERDRAFT, spend } from "./allowance.js";
import { canSend, type Invocation } from "./invocation.js";
import type { Options } from "./options.js";

type Work = () => Promise<Outcome>;

/** These lose nothing, and Sentry has no name for them. */
const NO_LOSS = ["disabled", "duplicate", "superseded"];

/** A frozen request may leave an item that never ends. A shared client forgets it after this long. */
const ABANDONED_AFTER_MS = 15 * 60_000;

/** @internal */
interface Route extends Sending {
  /** In place of the invocation's own. */
  options?: Options;
  /** How far its retries may overdraw the invocation's allowance. */
  overdraft?: number;
}

/** @internal */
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
export function send(
  invocation: Invocation,
  envelope: Envelope,
  route: Route = {},
): Promise<Outcome> {
  const { options = invocation.options, overdraft = OVERDRAFT.unhandled } = route;
  const { handoff, fallback } = options;
  if (handoff)
    return carry(handoff, envelope, invocation, { status: "failed", reason: "send_error" });
  const posting = post(invocation.ingest as Ingest, envelope, options, {
    controller: route.controller,
    mayRepeat() {
      return route.mayRepeat?.() ?? spend(invocation, overdraft);
    },
  });
  return fallback
    ? posting.then((outcome) => carry(fallback, envelope, invocation, outcome))
    : posting;
}

async function carry(
  carrier: Carrier,
  envelope: Envelope,
  invocation: Invocation,
  outcome: Outcome,
): Promise<Outcome> {
  if (outcome.status !== "failed" || isRefused(outcome)) return outcome;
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
  return awaitBeforeEnd(invocation, settle(invocation, tracked, work));
}

/** Keeps the invocation alive for `work`, and lets `flush` wait for it. It must not reject. */
export function awaitBeforeEnd<Result>(
  invocation: Invocation,
  work: Promise<Result>,
): Promise<Result> {
  invocation.pending ??= new Map();
  const { pending } = invocation;
  const ended: Promise<Result> = work.then((result) => {
    pending.delete(ended);
    return result;
  });
  const time = now();
  if (pending.size) forgetAbandoned(pending, time);
  pending.set(ended, time);
  keepAlive(invocation, ended);
  return ended;
}

function forgetAbandoned(pending: Map<unknown, number>, time: number): void {
  for (const [oldest, startedAt] of pending) {
    if (time - startedAt < ABANDONED_AFTER_MS) break;
    pending.delete(oldest);
  }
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
  if (invocation.ready) await invocation.ready;
  const { options } = invocation;
  let outcome: Outcome;
  try {
    outcome = canSend(invocation) ? await work() : dropped("disabled");
  } catch (error) {
    outcome = { status: "failed", reason: "internal_sdk_error", error };
  }
  const delivery: Delivery = { eventId: tracked.eventId, ...outcome };
  if (tracked.counts) delivery.type = tracked.type;
  const isWorthTelling = delivery.reason || options.debug || options.onDelivery;
  return isWorthTelling ? announce(invocation, tracked, delivery) : delivery;
}

function countLosses(
  { ingest }: Invocation,
  { type, counts = { [type]: 1 } }: Tracked,
  { reason, statusCode }: Delivery,
): void {
  // Sentry counts what it answers with a 429 itself.
  if (!ingest || !reason || NO_LOSS.includes(reason) || statusCode === 429) return;
  for (const [lost, count] of Object.entries(counts)) countDrop(ingest, reason, lost, count);
}

async function announce(
  invocation: Invocation,
  tracked: Tracked,
  delivery: Delivery,
): Promise<Delivery> {
  countLosses(invocation, tracked, delivery);
  const { options } = invocation;
  const { status, reason, statusCode, error } = delivery;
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
