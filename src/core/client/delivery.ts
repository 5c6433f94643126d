import { remember } from "../support/remember.js";
import { LOG_PREFIX, warn } from "../support/warn.js";
import { within } from "../support/within.js";
import { countDrop, type Ingest } from "../transport/ingest.js";
import { post } from "../transport/post.js";
import type { Delivery, DeliveryReason, Envelope, Outcome } from "../transport/types.js";
import { canSend, type Invocation } from "./invocation.js";

type Work = () => Promise<Outcome & { eventId?: string }>;

/** These lose nothing, and Sentry has no name for them. */
const NO_LOSS = ["disabled", "duplicate", "superseded"];

export function dropped(reason: DeliveryReason): Outcome {
  return { status: "dropped", reason };
}

/** Sends an envelope by the configured route, then by the fallback if that may still save it. */
export async function send(
  invocation: Invocation,
  envelope: Envelope,
  options = invocation.options,
  controller?: AbortController,
): Promise<Outcome> {
  const outcome: Outcome = options.handoff
    ? { status: "failed", reason: "send_error" }
    : await post(invocation.ingest as Ingest, envelope, options, controller);
  const carrier = options.handoff ?? options.fallback;
  const isRefused = outcome.statusCode && outcome.statusCode < 500;
  if (!carrier || outcome.status !== "failed" || isRefused) return outcome;
  try {
    await carrier(envelope, invocation);
    return { status: "queued" };
  } catch (error) {
    return { ...outcome, error };
  }
}

/**
 * Sees one item through to its end: keeps the invocation alive for it, lets `flush` wait for it,
 * and accounts for the result. The promise never rejects.
 */
export function track(
  invocation: Invocation,
  eventId: string,
  type: string,
  work: Work,
): Promise<Delivery> {
  const delivery = settle(invocation, eventId, type, work);
  invocation.pending ??= new Map();
  try {
    invocation.options.context?.waitUntil(delivery);
  } catch (error) {
    warn("waitUntil threw", error);
  }
  return remember(invocation.pending, work, delivery);
}

/** Resolves true once every item so far has ended, or false after `timeoutMs`. */
export async function flush({ pending }: Invocation, timeoutMs = Infinity): Promise<boolean> {
  if (!pending?.size) return true;
  // On workerd, waiting for a promise that an ended request left behind rejects.
  return within(timeoutMs, Promise.all(pending.values())).then(Boolean, () => false);
}

async function settle(
  invocation: Invocation,
  eventId: string,
  type: string,
  work: Work,
): Promise<Delivery> {
  const { options, ingest } = invocation;
  let delivery: Delivery = { eventId, status: "dropped", reason: "disabled" };
  try {
    if (canSend(invocation)) delivery = { eventId, ...(await work()) };
  } catch (error) {
    delivery = { eventId, status: "failed", reason: "internal_sdk_error", error };
  }

  const { status, reason, statusCode, error } = delivery;
  // Sentry counts what it answers with a 429 itself.
  if (ingest && reason && !NO_LOSS.includes(reason) && statusCode !== 429) {
    countDrop(ingest, reason, type);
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
  invocation.pending?.delete(work);
  return delivery;
}
