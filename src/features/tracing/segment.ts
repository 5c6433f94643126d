import type { Invocation } from "../../kernel/invocation.js";
import { Scope } from "../../kernel/scope.js";
import type { Sampling, Trace } from "../../kernel/trace.js";
import { now } from "../../support/clock.js";
import { ownSampling } from "../../wrapper/trace.js";
import { isStreamed, optionOf } from "../signals/options.js";
import { countLoss, outboxOf } from "../signals/outbox.js";
import { type Decision, decide, isIgnoredRoot, isIgnoredSpan } from "./sampling.js";
import { SPANS } from "./sending.js";
import { Span, type SpanSegment } from "./span.js";

/** A transaction that is still open after this long sends what it has so far. */
const MAX_OPEN_SECONDS = 60;

/** @internal */
export class Segment implements SpanSegment {
  invocation: Invocation;
  origin: Trace;
  root: Span;
  scope: Scope;
  isRecording = true;
  lossReason?: SpanSegment["lossReason"];
  nameSource: SpanSegment["nameSource"] = "custom";
  decision?: Decision;
  /** Ended spans that wait for the root, to be one transaction with it. */
  #ended: Span[] = [];
  #endedSize = 0;
  #sampling?: Sampling;

  constructor(scope: Scope, origin: Trace) {
    this.origin = origin;
    this.invocation = scope.invocation;
    this.scope = scope;
    this.root = new Span(this, scope);
  }

  get flag(): string | undefined {
    return this.decision ? `${Number(this.decision.isSampled)}` : this.origin.flag;
  }

  /** A route that is known by now, unless the application has named the root itself. */
  get name(): string {
    const route = this.nameSource === "url" ? routeOf(this.scope) : undefined;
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

  samplingFor({ transaction }: { transaction?: string }): Sampling | undefined {
    const { sampling } = this;
    if (!sampling || this.origin.isContinued) return sampling;
    return { ...sampling, transaction: this.nameSource === "url" ? undefined : transaction };
  }

  /** It goes to other services, so of all names it has only a framework's route. */
  ownSampling(): Sampling {
    const { name, decision, invocation } = this;
    return {
      ...ownSampling(invocation, this.origin.context.trace_id),
      transaction: name === invocation.state.routeName ? name : undefined,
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

  collect(span: Span, wasRecording: boolean): void {
    const { invocation, root } = this;
    if (span === root && invocation.state.trace !== root) this.#detach();
    if (!wasRecording) return;
    this.#ended.push(span);
    this.#endedSize += span.size;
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
    } else if (!isWaiting) this.#handOver(span.invocation);
  }

  /** A scope leads to the spans around it, so a loop of roots would otherwise keep them all. */
  #detach(): void {
    this.scope = this.isRecording ? this.scope.folded() : new Scope(this.invocation);
    this.scope.data.trace = undefined;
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

function routeOf(scope: Scope): string | undefined {
  const { transaction } = scope.data;
  return typeof transaction === "string" ? transaction : undefined;
}
