import { Invocation } from "../../../kernel/invocation.js";
import type { Options } from "../../../kernel/options.js";
import { dropped } from "../../../kernel/transport/post.js";
import type { Delivery, Tracked } from "../../../kernel/transport/types.js";
import { checkOptions, flag } from "../../../parts/check-options.js";
import { send } from "../../../parts/transport/send.js";
import { restore, trackedOf } from "../../../parts/transport/stored-envelope.js";
import { FULL } from "../../../presets/full.js";
import { newId } from "../../../support/id.js";
import { forEachPooled } from "../../../support/pool.js";
import { read } from "../../../support/read.js";
import { warn } from "../../../support/warn.js";
import { ENVELOPE_CHANNEL } from "./channel.js";
import { messagesOn, toSeconds } from "./fields.js";
import { findEvents } from "./findings.js";
import { openItemScope } from "./scope.js";
import { readTrigger } from "./trigger.js";
import type { TailItem, TailOptions } from "./types.js";

export interface TailWorker<Env> {
  tail(items: readonly TailItem[], env: Env): Promise<void>;
}

type Skippable = TailOptions | null | undefined;

/** @internal */
interface Job {
  invocation: Invocation;
  tracked: Tracked;
  run(): Promise<Delivery>;
}

const TAIL_READERS = {
  reportExceptions: flag,
  reportServerErrors: flag,
  reportLoggedErrors: flag,
  reportCancellations: flag,
};

/** The lowest limit that Cloudflare sets on any plan. */
const DEFAULT_MAX_SUBREQUESTS = 50;

/**
 * A Tail Worker that reports its producers' failures. `options` is asked for each item, and may
 * return nothing to skip it.
 */
export function createTailWorker<Env = unknown>(
  options: (env: Env, item: TailItem) => Skippable | PromiseLike<Skippable>,
  { maxSubrequests = DEFAULT_MAX_SUBREQUESTS }: { maxSubrequests?: number } = {},
): TailWorker<Env> {
  return {
    async tail(items, env) {
      const subrequests = { left: maxSubrequests };
      const finding = items.map(async (item) => {
        try {
          const unchecked = item && (await options(env, item));
          if (!unchecked) return [];
          const given = checkOptions<TailOptions>(unchecked, TAIL_READERS);
          const dsn = given.dsn ?? (read(env, "SENTRY_DSN") as string | undefined);
          return jobsFor(item, { ...given, dsn, fetch: metered(given.fetch, subrequests) });
        } catch (error) {
          warn("A tail item was skipped", error);
          return [];
        }
      });
      // Where subrequests run short, errors have them first.
      const jobs = (await Promise.all(finding))
        .flat()
        .sort((a, b) => Number(!!a.tracked.counts) - Number(!!b.tracked.counts));
      await forEachPooled(jobs, (job) => (subrequests.left > 0 ? job.run() : overflow(job)));
    },
  };
}

function jobsFor(item: TailItem, options: TailOptions): Job[] {
  const forwards = messagesOn(ENVELOPE_CHANNEL, item).flatMap(
    (message) => forwardJob(message, options) ?? [],
  );
  const trigger = readTrigger(item.event);
  const events = findEvents(item, trigger.status, options);
  if (!events.length) return forwards;

  const scope = openItemScope(item, trigger, options);
  const reports = events.map((event): Job => {
    const timestamp = event.timestamp ?? toSeconds(item.eventTimestamp) ?? Date.now() / 1000;
    // An empty `debug_meta` keeps this Worker's own debug IDs off another Worker's frames.
    const run = (): Promise<Delivery> =>
      scope.captureEvent({ ...event, timestamp, debug_meta: {} });
    return { invocation: scope.invocation, tracked: { eventId: newId(), type: "event" }, run };
  });
  return [...reports, ...forwards];
}

function forwardJob(message: unknown, options: Options): Job | undefined {
  const envelope = restore(message);
  if (!envelope) {
    warn("A handed-off envelope was not readable: update Kinglet in the Tail Worker");
    return;
  }
  const invocation = new Invocation(FULL, false, options);
  // A producer with no DSN cannot name the key, which Sentry needs beside streamed spans.
  const { trace } = envelope.header;
  if (trace) trace.public_key ??= invocation.ingest?.sentryKey;
  const tracked = trackedOf(envelope);
  const run = (): Promise<Delivery> => invocation.track(tracked, () => send(invocation, envelope));
  return { invocation, tracked, run };
}

/** Retries count against the limit too. */
function metered(send: Options["fetch"], subrequests: { left: number }): Options["fetch"] {
  return async (url, init) => {
    if (subrequests.left-- <= 0) throw new RangeError("The batch has used up maxSubrequests");
    return (send ?? fetch)(url, init);
  };
}

/** A Queue has a subrequest limit of its own, so a fallback can still take what is left over. */
function overflow({ invocation, tracked, run }: Job): Promise<Delivery> {
  const { options } = invocation;
  if (options.fallback) {
    invocation.useOptions({ ...options, handoff: options.fallback });
    return run();
  }
  warn("Reports were dropped: the batch has used up maxSubrequests");
  return invocation.track(tracked, async () => dropped("queue_overflow"));
}
