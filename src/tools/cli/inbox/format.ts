import type { Breadcrumb, Event, Exception } from "../../../kernel/event/types.js";
import { listOf } from "../../../support/list-of.js";
import { shorten } from "../output.js";
import { formatFrames } from "./frames.js";

/** Other SDKs spell these two fields in more ways than Kinglet's hooks do. */
type WireEvent = Omit<Event, "breadcrumbs" | "logentry"> & {
  breadcrumbs?: Breadcrumb[] | { values?: Breadcrumb[] };
  logentry?: { formatted?: string; message?: string };
};

interface Payloads {
  event: WireEvent;
  feedback: WireEvent;
  check_in: { monitor_slug?: string; status?: string; duration?: number; check_in_id?: string };
  client_report: { discarded_events?: { reason: string; category: string; quantity: number }[] };
  trace_metric: { items?: { type: string; name: string; value: number; unit?: string }[] };
  attachment: { filename?: string; bytes: number };
}

const FORMATS: { [Type in keyof Payloads]: (payload: Payloads[Type]) => string } = {
  event: formatEvent,
  feedback: formatEvent,
  check_in: ({ monitor_slug, status, duration, check_in_id }) =>
    `CHECK-IN  ${monitor_slug}  ${status}${duration === undefined ? "" : `  ${duration} s`}  (${check_in_id})`,
  client_report: ({ discarded_events }) =>
    `DROPPED  ${listOf(discarded_events)
      .map((drop) => `${drop.quantity} ${drop.category} (${drop.reason})`)
      .join(", ")}`,
  trace_metric: ({ items }) =>
    `METRICS  ${listOf(items)
      .map(({ type, name, value, unit }) =>
        shorten(`${name} ${value}${unit ? ` ${unit}` : ""} (${type})`),
      )
      .join("\n         ")}`,
  attachment: ({ filename, bytes }) => `ATTACHMENT  ${filename}  ${bytes} bytes`,
};

/** An item for people to read. What has no format, or does not fit its own, is shown as JSON. */
export function formatItem(type: string, payload: object): string {
  try {
    if (Object.hasOwn(FORMATS, type)) return FORMATS[type as keyof Payloads](payload as never);
  } catch {
    // Shown below, as it came.
  }
  return `${type.toUpperCase()}  ${shorten(JSON.stringify(payload))}`;
}

function formatEvent(event: WireEvent): string {
  const { logentry, request, breadcrumbs } = event;
  const [thrown, ...causes] = listOf(event.exception?.values).reverse();
  const message =
    logentry?.formatted ?? logentry?.message ?? event.message ?? event.contexts?.feedback?.message;
  const { trace, ...contexts } = event.contexts ?? {};
  const crumbs = listOf(Array.isArray(breadcrumbs) ? breadcrumbs : breadcrumbs?.values);
  const lines = [
    `${(event.type ?? event.level ?? "error").toUpperCase()}  ${thrown ? title(thrown) : (message ?? "(no message)")}`,
    ...formatFrames(thrown),
    ...causes.flatMap((cause) => [
      `${cause.mechanism?.source ?? "cause"}: ${title(cause)}`,
      ...formatFrames(cause),
    ]),
    ...section("message", [thrown && message]),
    ...section("where", [event.transaction]),
    ...section("request", [request && `${request.method} ${request.url}`]),
    ...section("user", [pairs(event.user)]),
    ...section("tags", [pairs(event.tags)]),
    ...section(
      "contexts",
      Object.entries(contexts).flatMap(([name, context]) =>
        eachPair(context).map((pair) => `${name}: ${pair}`),
      ),
    ),
    ...section("extra", eachPair(event.extra)),
    ...section("breadcrumbs", crumbs.map(formatBreadcrumb)),
    ...section("event", [
      pairs({ id: event.event_id, release: event.release, environment: event.environment }),
    ]),
  ];
  // Indented throughout, so that no text in an event can pass for the start of another.
  return `${lines.join("\n").replaceAll("\n", "\n  ")}\n`;
}

function title({ type, value, mechanism }: Exception): string {
  return `${[type, value].filter(Boolean).join(": ")}${mechanism?.handled === false && !mechanism.source ? "  (unhandled)" : ""}`;
}

function formatBreadcrumb({ category, message, data }: Breadcrumb): string {
  return [category && `[${category}]`, message, pairs(data)].filter(Boolean).join(" ");
}

function section(label: string, entries: unknown[]): string[] {
  return entries
    .filter(Boolean)
    .map((entry, index) => `${(index ? "" : label).padEnd(13)}${shorten(`${entry}`)}`);
}

function pairs(fields?: object): string {
  return eachPair(fields).join("  ");
}

function eachPair(fields?: object): string[] {
  return Object.entries(fields ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`);
}
