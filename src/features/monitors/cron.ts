// Cloudflare's cron dialect, translated to Sentry's. Whatever is in doubt is left untranslated:
// a wrong schedule would report runs as missed.

import { hashOf } from "../../support/hash.js";

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const TERM = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/;
const NTH_OR_LAST_WEEKDAY = /^(\d|[a-z]{3})(l|#[1-5])$/;

const MAX_SLUG_LENGTH = 50;

/** Returns the crontab that means the same to Sentry, or nothing if there is none for certain. */
export function toSentryCrontab(cron: string): string | undefined {
  const fields = cron.trim().toLowerCase().split(/\s+/);
  if (fields.length !== 5) return;
  const [minute, hour, day, month, weekday] = fields as [string, string, string, string, string];
  // Cloudflare does not document how the two day fields combine.
  if (day !== "*" && weekday !== "*") return;
  const sentryWeekday = translateWeekday(weekday);
  const isValid =
    expand(minute, 0, 59) &&
    expand(hour, 0, 23) &&
    (day === "l" || day === "lw" || expand(day, 1, 31)) &&
    expand(month, 1, 12, MONTHS) &&
    sentryWeekday;
  return isValid ? [minute, hour, day, month, sentryWeekday].join(" ").toUpperCase() : undefined;
}

/** Cloudflare counts from Sunday = 1, and Sentry from Sunday = 0. */
function translateWeekday(field: string): string | undefined {
  if (field === "*") return field;
  const [, weekdays = field, suffix = ""] = NTH_OR_LAST_WEEKDAY.exec(field) ?? [];
  const days = expand(weekdays, 1, 7, WEEKDAYS)?.map((day) => day - 1);
  if (!days) return;
  // A step is spelled out as a list, because in Sentry it would run on to a second Sunday, 7.
  const isRange = /^\w+-\w+$/.test(field) && days.length > 1;
  return isRange ? `${days[0]}-${days.at(-1)}` : `${days.join(",")}${suffix}`;
}

/** The values that a field selects, or nothing if it is malformed or a range wraps round. */
function expand(
  field: string,
  min: number,
  max: number,
  names: string[] = [],
): number[] | undefined {
  const toNumber = (word: string): number =>
    /^\d+$/.test(word) ? Number(word) : names.indexOf(word) + 1 || NaN;
  const values = new Set<number>();
  for (const term of field.split(",")) {
    const match = TERM.exec(term);
    if (!match) return;
    const [, from, to, step] = match;
    const first = from ? toNumber(from) : min;
    const last = to ? toNumber(to) : from && !step ? first : max;
    const stride = Number(step ?? 1);
    if (!(min <= first && first <= last && last <= max && stride > 0)) return;
    for (let value = first; value <= last; value += stride) values.add(value);
  }
  return [...values].sort((a, b) => a - b);
}

/** A slug that survives Sentry's own cleaning. The hash keeps similar expressions apart. */
export function slugForCron(cron: string): string {
  const expression = cron.trim().toLowerCase().replace(/\s+/g, " ");
  const suffix = hashOf(expression);
  const readable = expression
    .replaceAll("*", "x")
    .replaceAll(" ", "-")
    .replace(/[^a-z\d-]/g, "_");
  const start = `cron-${readable}`.slice(0, MAX_SLUG_LENGTH - suffix.length - 1);
  return `${start}-${suffix}`.replace(/-+/g, "-");
}
