import { Invocation, type Preset } from "../../../kernel/invocation.js";
import type { Ingest } from "../../../kernel/transport/ingest.js";
import type { Envelope, Outcome } from "../../../kernel/transport/types.js";
import { checkOptions, numberFrom } from "../../../parts/check-options.js";
import type { ClientOptions } from "../../../parts/options.js";
import { limitedForMs } from "../../../parts/transport/categories.js";
import { onOutcome } from "../../../parts/transport/client-reports.js";
import { isRefused, postInFull } from "../../../parts/transport/send.js";
import { FORMAT_VERSION, restore, trackedOf } from "../../../parts/transport/stored-envelope.js";
import { forEachPooled } from "../../../support/pool.js";
import { read } from "../../../support/read.js";
import { warn } from "../../../support/warn.js";
import type { OptionsCallback } from "../../../wrapper/types.js";

type Shared =
  | "dsn"
  | "tunnel"
  | "fetch"
  | "headers"
  | "sendTimeoutMs"
  | "sendClientReports"
  | "debug"
  | "onDelivery";

export interface QueueConsumerOptions extends Pick<ClientOptions, Shared> {
  /** The wait after a first failed attempt. It doubles with each one, up to an hour. Default 5. */
  retryDelaySeconds?: number;
  /** Sentry dates a check-in by its arrival, so an older one is not replayed. Default 60. */
  maxCheckInAgeSeconds?: number;
}

export interface QueueMessage {
  body: unknown;
  attempts: number;
  ack(): void;
  retry(options?: { delaySeconds?: number }): void;
}

export interface QueueConsumer<Env> {
  queue(batch: { messages: readonly QueueMessage[] }, env: Env): Promise<void>;
}

const MAX_BACKOFF_SECONDS = 3600;
/** The longest delay that a Queue takes. */
const MAX_DELAY_SECONDS = 43_200;

/** A consumer makes no event, so it needs no other part. */
const SENDING_ONLY = { onOutcome } as Preset;

/** A Worker that delivers what `queueFallback` has queued. */
export function createQueueConsumer<Env = unknown>(
  options: QueueConsumerOptions | OptionsCallback<Env, QueueConsumerOptions> = {},
): QueueConsumer<Env> {
  return {
    async queue({ messages }, env) {
      const given = checkOptions<QueueConsumerOptions>(
        typeof options === "function" ? await options(env) : options,
        { retryDelaySeconds: numberFrom(0), maxCheckInAgeSeconds: numberFrom(0) },
      );
      const dsn = given.dsn ?? (read(env, "SENTRY_DSN") as string | undefined);
      const invocation = new Invocation(SENDING_ONLY, false, { ...given, dsn });
      await forEachPooled(messages, (message) => consume(message, invocation, given));
    },
  };
}

async function consume(
  message: QueueMessage,
  invocation: Invocation,
  options: QueueConsumerOptions,
): Promise<void> {
  const envelope = restore(message.body);
  const isFromLaterRelease = Number(read(message.body, "version")) > FORMAT_VERSION;
  if (isFromLaterRelease || !invocation.canSend()) {
    // A new deploy can mend either, so the message stays.
    warn(
      `Queued reports are waiting: ${isFromLaterRelease ? "a later Kinglet wrote them" : "the consumer has no DSN"}`,
    );
    retryLater(message, options);
  } else if (envelope) {
    const { status } = await invocation.track(trackedOf(envelope), () =>
      redeliver(message, envelope, invocation, options),
    );
    if (status !== "queued") message.ack();
  } else {
    warn("A Queue message was discarded: queueFallback did not write it");
    message.ack();
  }
}

async function redeliver(
  message: QueueMessage,
  envelope: Envelope,
  invocation: Invocation,
  options: QueueConsumerOptions,
): Promise<Outcome> {
  const ageSeconds = (Date.now() - Number(read(message.body, "storedAt"))) / 1000;
  if (envelope.type === "check_in" && ageSeconds > (options.maxCheckInAgeSeconds ?? 60)) {
    return { status: "dropped", reason: "queue_overflow" };
  }
  const ingest = invocation.ingest as Ingest;
  const outcome = await postInFull(invocation, envelope, {});
  const { status, statusCode } = outcome;
  const isRefusedForGood = isRefused(outcome) && statusCode !== 408 && statusCode !== 429;
  if (status === "sent" || isRefusedForGood) return outcome;
  retryLater(message, options, limitedForMs(ingest, envelope.type) / 1000);
  return { status: "queued", statusCode };
}

function retryLater(
  message: QueueMessage,
  { retryDelaySeconds = 5 }: QueueConsumerOptions,
  atLeastSeconds = 0,
): void {
  const backoff = Math.min(retryDelaySeconds * 2 ** (message.attempts - 1), MAX_BACKOFF_SECONDS);
  message.retry({
    delaySeconds: Math.min(Math.ceil(Math.max(backoff, atLeastSeconds)), MAX_DELAY_SECONDS),
  });
}
