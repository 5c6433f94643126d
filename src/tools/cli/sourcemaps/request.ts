import { setTimeout as sleep } from "node:timers/promises";
import { SDK_NAME, SDK_VERSION } from "../../../support/sdk.js";
import { messageOf } from "../errors.js";
import { hideSecrets, printWarning } from "../output.js";

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 30_000;
const TIMEOUT_MS = 120_000;

const HINTS: Record<number, string> = {
  401: "the credentials were refused",
  403: "the credentials lack permission",
  404: "check the URL, organization and project; Sentry, GlitchTip and Bugsink need SENTRY_AUTH_TOKEN",
  413: "the upload is too large for the server or a proxy before it",
};

interface Failure {
  cause: string;
  isTransient: boolean;
  retryAfterMs?: number;
}

type Init = { method?: string; headers?: Record<string, string>; body?: string | FormData };

/** Makes a request, retries what may pass, and returns the answer's text. */
export async function request(url: URL, init: Init): Promise<string> {
  // Without the query, which may hold a key.
  const label = `${init.method ?? "GET"} ${url.origin}${url.pathname}`;
  for (let attempt = 1; ; attempt++) {
    const result = await tryOnce(url, init);
    if (typeof result === "string") return result;
    if (!result.isTransient || attempt === ATTEMPTS)
      throw new Error(`${label} failed: ${result.cause}`);
    printWarning(`${label}: ${result.cause}; retrying`);
    await sleep(
      Math.min(result.retryAfterMs || FIRST_PAUSE_MS * 2 ** (attempt - 1), LONGEST_PAUSE_MS),
    );
  }
}

export async function requestJson<Reply>(url: URL, init: Init): Promise<Partial<Reply>> {
  const text = await request(url, init);
  try {
    return { ...JSON.parse(text) };
  } catch {
    throw new Error(`${url.origin}${url.pathname} did not answer with JSON: check the URL`);
  }
}

async function tryOnce(url: URL, init: Init): Promise<string | Failure> {
  try {
    const response = await fetch(url, {
      ...init,
      headers: { "user-agent": `${SDK_NAME}/${SDK_VERSION}`, ...init.headers },
      // A redirect would turn the POST into a GET, and pass for a success.
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const text = await response.text();
    if (response.ok) return text;
    const { status, headers } = response;
    const hint = headers.has("location")
      ? `it redirects to ${headers.get("location")}`
      : HINTS[status];
    const excerpt = hideSecrets(text).replace(/\s+/g, " ").trim().slice(0, 200);
    return {
      cause: [`HTTP ${status}`, hint && `(${hint})`, excerpt].filter(Boolean).join(" "),
      isTransient: status >= 500 || status === 408 || status === 429,
      retryAfterMs: Number(headers.get("retry-after")) * 1000,
    };
  } catch (error) {
    return { cause: messageOf(error), isTransient: true };
  }
}
