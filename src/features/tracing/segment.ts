import type { Invocation, Sampling, Trace } from "../../core/client/invocation.js";
import type { Scope } from "../../core/client/scope.js";
import { scrubAndCut } from "../../core/privacy/text.js";
import { now } from "../../core/support/clock.js";
import { ownSampling } from "../../invocation/trace.js";
import { optionOf } from "../signals/options.js";
import { countLoss, outboxOf } from "../signals/outbox.js";
import { type Decision, decide, isIgnoredRoot, isIgnoredSpan } from "./sampling.js";
import { SPANS } from "./sending.js";
import { Span } from "./span.js";

/** A transaction that is still open after this long sends what it has so far. */
const MAX_OPEN_SECONDS = 60;
const MAX_NAME_LENGTH = 200;

/** A root span and its descendants: what one invocation contributes to a trace. @internal */
export class Segment {
  /** Where its root stands in the trace. */
  origin: Trace;
  root: Span;
  invocation: Invocation;
  /** True until it is decided, since that may wait for the options. */
  isRecording = true;
  /** Why its spans are not recorded, where that is a loss to count. */
  lossReason?: "sample_rate" | "ignored";
  nameSource: "url" | "route" | "task" | "component" | "custom" = "custom";
  decision?: Decision;
  /** Ended spans that wait for the root, to be one transaction with it. */
  #ended: Span[] = [];
  #endedSize = 0;
  #sampling?: Sampling;

  constructor(scope: Scope, origin: Trace) {
    this.origin = origin;
    this.invocation = scope.invocation;
    this.root = new Span(this, scope);
  }

  get flag(): string | undefined {
    return this.decision ? `${Number(this.decision.isSampled)}` : this.origin.flag;
  }

  /** A route that is known by now, unless the application has named the root itself. */
  get name(): string {
    const route = this.nameSource === "url" ? routeOf(this.root.scope) : undefined;
    if (route) {
      this.root.name = route;
      this.nameSource = "route";
    }
    return this.root.name;
  }

  /** The caller's goes on as it came. Our own is frozen when it is first asked for. */
  get sampling(): Sampling | undefined {
    if (!this.decision) return this.origin.sampling;
    const { isContinued, sampling } = this.origin;
    this.#sampling ??= isContinued
      ? sampling && { sample_rand: this.decision.rand.toFixed(6), ...sampling }
      : this.ownSampling();
    return this.#sampling;
  }

  ownSampling(): Sampling {
    const { name, decision } = this;
    return {
      ...ownSampling(this.invocation, this.origin.context.trace_id),
      transaction:
        this.nameSource === "url" ? undefined : scrubAndCut(name, MAX_NAME_LENGTH).toWellFormed(),
      sampled: `${!!decision?.isSampled}`,
      sample_rate: decision?.rate?.toString(),
      sample_rand: decision?.rand.toFixed(6),
    };
  }

  /** `name` may say more than the root's own, since it stays with the sampler and the filters. */
  sample(name = this.root.name): void {
    const { invocation } = this;
    const { values } = this.root.attributes;
    const isIgnored = isIgnoredSpan(invocation, name, values) || isIgnoredRoot(invocation, name);
    const decision = decide(invocation, this.origin, name, values);
    this.decision = isIgnored ? { ...decision, isSampled: false } : decision;
    this.isRecording = !isIgnored && (decision.isSampled || !!optionOf(invocation, "onlyOnError"));
    if (this.isRecording) return;
    this.lossReason = isIgnored ? "ignored" : "sample_rate";
    countLoss(invocation, this.lossReason, "span");
    if (!isStreamed(invocation)) countLoss(invocation, this.lossReason, "transaction");
  }

  collect(span: Span): void {
    this.#ended.push(span);
    this.#endedSize += span.size;
    const { invocation, root } = this;
    if (!this.decision) {
      // Undecided spans can only wait, so they are bounded here.
      if (this.#ended.length > SPANS.maxItems) this.#ended.shift();
      return;
    }
    const isWaiting =
      root.endTime === undefined &&
      !isStreamed(invocation) &&
      this.#ended.length < SPANS.maxItems &&
      this.#endedSize < outboxOf(invocation).maxBytes &&
      now() / 1000 - (this.#ended[0]?.endTime ?? 0) < MAX_OPEN_SECONDS;
    // A route may be known only by now.
    if (span === root && isIgnoredRoot(invocation, this.name)) {
      countLoss(invocation, "ignored", "span", this.#ended.splice(0).length);
      this.isRecording = false;
    } else if (!isWaiting) this.#handOver(span.scope.invocation);
  }

  #handOver(from: Invocation): void {
    const outbox = outboxOf(this.invocation);
    const spans = this.#ended;
    this.#ended = [];
    this.#endedSize = 0;
    for (const span of spans) outbox.add(from, SPANS, span, span === this.root);
    // An open root has waited long enough already.
    if (this.root.endTime === undefined && !isStreamed(this.invocation)) outbox.sendEarly(SPANS);
  }
}

export function isStreamed(invocation: Invocation): boolean {
  return optionOf(invocation, "traceLifecycle") === "stream";
}

function routeOf(scope: Scope): string | undefined {
  const { transaction } = scope.data;
  return typeof transaction === "string" ? transaction : undefined;
}
