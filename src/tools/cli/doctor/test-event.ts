import type { Dsn } from "../../../kernel/transport/dsn.js";
import { createClient } from "../../../presets/full.js";
import { messageOf } from "../errors.js";
import { type Finding, fault, ok } from "./finding.js";

interface Answer {
  status: number;
  headers: Headers;
  text: string;
}

const TIMEOUT_MS = 10_000;

/** Sends it with the client itself, and keeps the answer, which the client does not read. */
export async function sendTestEvent(text: string, dsn: Dsn): Promise<Finding> {
  let answer: Answer | undefined;
  const client = createClient({
    dsn: text,
    sendTimeoutMs: TIMEOUT_MS,
    onDelivery() {},
    async fetch(...args: Parameters<typeof fetch>) {
      const response = await fetch(...args);
      const { status, headers } = response;
      answer = { status, headers, text: await response.clone().text() };
      return response;
    },
  });
  const { status, eventId, error } = await client.captureMessage(
    "A test event from kinglet doctor",
  );
  const { origin } = new URL(dsn.api);
  if (!answer) {
    return fault(
      `No connection to ${origin}: ${messageOf(error)}. Check the DSN's host and port, and that the server is up.`,
    );
  }
  if (status !== "sent") return fault(explain(answer, origin));
  if (answer.headers.get("content-type")?.includes("html") && /<html/i.test(answer.text)) {
    return fault(`${origin} answered with a web page, so it is no ingest. Check the DSN's host.`);
  }
  return ok(`${origin} took the test event ${eventId}.`);
}

function explain({ status, headers, text }: Answer, origin: string): string {
  const excerpt = /^\s*</.test(text) ? "" : text.replace(/\s+/g, " ").trim().slice(0, 200);
  const answer = `${origin} answered HTTP ${status}${excerpt && ` ${excerpt}`}.`;
  const location = headers.get("location")?.split("?")[0];
  if (location) {
    return `${answer} It redirects to ${location}, and an event does not survive that. Put the final address in the DSN, or let ingest past the login.`;
  }
  if (status === 429) {
    const seconds = Number(headers.get("retry-after"));
    return `${answer} The project is over its rate limit or quota${seconds ? `, for ${seconds} s more` : ""}.`;
  }
  const blamesKey = /key|auth/i.test(excerpt);
  const blamesProject = /project/i.test(excerpt);
  if (status === 404 || (status < 500 && blamesProject && !blamesKey)) {
    return `${answer} Wrong project: check the number at the end of the DSN, and its path.`;
  }
  if (status === 401 || status === 403) {
    return blamesProject
      ? `${answer} Wrong key, or wrong project: copy the DSN again from the project's settings.`
      : `${answer} Wrong key: copy the DSN again from the project's settings.`;
  }
  return `${answer} ${status >= 500 ? "The server, or a proxy before it, is failing." : "It refused the event."}`;
}
