import type { CaptureHint } from "../kernel/api.js";
import type { Tags } from "../kernel/event/types.js";
import { scrubAndCut } from "../privacy/text.js";
import { captureEvent } from "../wrapper/ambient.js";

export interface Feedback {
  message: string;
  name?: string;
  email?: string;
  url?: string;
  source?: string;
  associatedEventId?: string;
  tags?: Tags;
}

/** Sentry refuses feedback with a longer message. */
const MAX_MESSAGE_LENGTH = 4096;

/** Sends what a user wrote. It is never sampled. */
export function captureFeedback(given: Feedback, hint?: CaptureHint): string {
  const { message, name, email, url, source, associatedEventId, tags } = { ...given };
  const feedback = {
    message: typeof message === "string" ? scrubAndCut(message, MAX_MESSAGE_LENGTH) : message,
    name,
    contact_email: email,
    url,
    source,
    associated_event_id: associatedEventId,
  };
  return captureEvent({ type: "feedback", level: "info", contexts: { feedback }, tags }, hint);
}
