// Compiled, never run: Kinglet's types fit Sentry's, so hooks and data carry over.

import type * as Sentry from "@sentry/types";
import type * as Kinglet from "kinglet";

export const event = (ours: Kinglet.Event): Sentry.Event => ours;
export const exception = (ours: Kinglet.Exception): Sentry.Exception => ours;
export const frame = (ours: Kinglet.StackFrame): Sentry.StackFrame => ours;

export const breadcrumb = (theirs: Sentry.Breadcrumb): Kinglet.Breadcrumb => theirs;
export const user = (theirs: Sentry.User): Kinglet.User => theirs;
export const level = (theirs: Sentry.SeverityLevel): Kinglet.SeverityLevel => theirs;
export const attachment = (theirs: Sentry.Attachment): Kinglet.Attachment => theirs;
export const checkIn = (theirs: Sentry.CheckIn): Kinglet.CheckIn => theirs;
export const monitor = (theirs: Sentry.MonitorConfig): Kinglet.MonitorConfig => theirs;

export const hooks: Kinglet.ClientOptions = {
  beforeSend: (theirs: Sentry.ErrorEvent, _: Sentry.EventHint): Sentry.ErrorEvent | null => theirs,
};
