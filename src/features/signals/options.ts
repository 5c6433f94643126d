import type { Invocation } from "../../kernel/invocation.js";
import type { Options } from "../../kernel/options.js";
import {
  callback,
  flag,
  numberFrom,
  patterns,
  type Reader,
  understand,
} from "../../parts/check-options.js";
import type { SignalOptions } from "../../wrapper/signal-options.js";

export type AllOptions = Options & SignalOptions;

const READERS: Record<keyof SignalOptions, Reader> = {
  tracesSampler: callback,
  traceLifecycle: (value) => (value === "static" || value === "stream" ? value : undefined),
  tracePropagationTargets: patterns,
  propagateTraceparent: flag,
  ignoreSpans: (value) => [value].flat().filter(Boolean),
  ignoreTransactions: patterns,
  beforeSendSpan: callback,
  beforeSendTransaction: callback,
  enableLogs: flag,
  beforeSendLog: callback,
  beforeSendMetric: callback,
  onlyOnError: flag,
  maxSignalEnvelopes: numberFrom(0),
};

/** These are checked as they are read, so that an error-only bundle does not carry their checks. */
export function optionOf<Name extends keyof SignalOptions>(
  { options }: Invocation,
  name: Name,
): SignalOptions[Name] {
  return understand(name, READERS[name], (options as AllOptions)[name]) as SignalOptions[Name];
}

export function isStreamed(invocation: Invocation): boolean {
  return optionOf(invocation, "traceLifecycle") === "stream";
}
