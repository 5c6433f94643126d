import { listOf } from "../../../support/list-of.js";
import type { TailItem, TailLog } from "./types.js";

export function messagesOn(channel: string, item: TailItem): unknown[] {
  return listOf(item.diagnosticsChannelEvents)
    .filter((event) => event.channel === channel)
    .map((event) => event.message);
}

/** A console call's arguments. */
export function argumentsOf({ message }: TailLog): unknown[] {
  return Array.isArray(message) ? message : [message];
}

/** Sentry counts in seconds, and the platform in milliseconds. */
export function toSeconds(milliseconds: unknown): number | undefined {
  return typeof milliseconds === "number" && milliseconds > 0 ? milliseconds / 1000 : undefined;
}
