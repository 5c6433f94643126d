// How many envelopes of spans, logs and metrics an invocation may send, and how large.

import { newCap, roomIn } from "../../kernel/cap.js";
import type { Invocation } from "../../kernel/invocation.js";
import { describeRuntime } from "../../support/runtime.js";
import { optionOf } from "./options.js";

declare module "../../kernel/cap.js" {
  /** @internal */
  interface Cap {
    /** Apart from that of errors, but shared by the same invocations. */
    ofSignals?: Cap;
  }
}

/** Why items are about to leave. */
export type Occasion = "full" | "timer" | "end" | "flush";

/** With those of errors, these stay inside the free plan's 50 subrequests. */
const CLOUDFLARE_ENVELOPES = 13;
/** This share of the cap comes back every 5 s. */
const REFILL_SHARE = 0.2;
/** A full buffer leaves so many envelopes to what comes later. A timer leaves a sixth of the cap. */
const RESERVED_WHEN_FULL = 4;
const RESERVED_BY_TIMER = 0.16;
/** At its end an invocation may use what its errors have not, except for so many. */
const LEFT_TO_ERRORS = 10;

const MAX_BYTES = 700_000;
/** What fits a Queue message, or a tail's share. */
const MAX_CARRIED_BYTES = 70_000;

export function limitsSubrequests(): boolean {
  return describeRuntime().name === "cloudflare";
}

export function maxEnvelopeBytes({ options }: Invocation): number {
  return options.fallback || options.handoff ? MAX_CARRIED_BYTES : MAX_BYTES;
}

/** Takes one envelope from the cap if there is room. */
export function spendEnvelope(invocation: Invocation, occasion: Occasion): boolean {
  const chosen = optionOf(invocation, "maxSignalEnvelopes");
  const limit = chosen ?? (limitsSubrequests() ? CLOUDFLARE_ENVELOPES : Infinity);
  if (limit === Infinity) return true;
  invocation.cap.ofSignals ??= newCap();
  const cap = invocation.cap.ofSignals;
  const reserved =
    occasion === "full" ? RESERVED_WHEN_FULL : occasion === "timer" ? limit * RESERVED_BY_TIMER : 0;
  if (roomIn(cap, limit, Math.ceil(limit * REFILL_SHARE)) > reserved) {
    cap.spent++;
    return true;
  }
  if (chosen !== undefined) return false;
  return occasion === "flush" || (occasion === "end" && invocation.spend(-LEFT_TO_ERRORS));
}
