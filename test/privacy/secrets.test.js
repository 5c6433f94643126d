import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isSecretField } from "../../dist/privacy/fields.js";
import { isPlainText, scrubAndCut, scrubText } from "../../dist/privacy/text.js";
import { eventFor, eventOf } from "../support/client.js";

const JWT = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxMjMifQ.c2lnbmF0dXJlLXg";

test.for(
  `password PASSWORD pAsSwOrD passwd user_pwd dbPass passphrase password_confirmation apiKey API_KEY x-api-key
   api.key STRIPE_SECRET_KEY clientSecret secrets token accessToken refresh_tokens tokens X-CSRF-Token tokenValue
   Authorization proxy-authorization auth basicAuth authHeader Cookie set-cookie session sessionId JSESSIONID privateKey
   aws_access_key_id credentials jwt cvv ssn cardNumber creditCard pin otp X-Amz-Signature
   STRIPE_KEY AccountKey x-hub-signature-256 code_verifier userOtp accessTokenString PGPASSWORD PHPSESSID secret_id
   pinCode recoveryCodes passwordHash passwordResetUrl x-functions-key connect.sid jwtValue oauth_signature cvv2 SMTP_PASS`.split(
    /\s+/,
  ),
)("the key %s is secret", (key) => {
  expect(isSecretField({}, key, "abc")).toBe(true);
});

test.for(
  `author authority authorId tokenCount token_type max_tokens totalTokens tokenizer secretary passengers bypass
   compass className key keyboard code shipping spin design sessionCount inside orderNumber monkey
   tokenExpiresAt apiKeyId secretName cookieName tokenUrl passwordChangedAt cacheKey s3Key idempotency-key public_key
   nextPageToken prompt_tokens_details statusCode zipCode signatureAlgorithm designer sessions keys pinned`.split(
    /\s+/,
  ),
)("the key %s is ordinary", (key) => {
  expect(isSecretField({}, key, /tokens$/i.test(key) ? 4711 : "abc")).toBe(false);
});

test.each([
  ["postgres://app:p@ss#1@db.test:5432/shop", "postgres://[Filtered]@db.test:5432/shop"],
  [
    "GET https://a.test/?page=2&access_token=abc&q=x failed",
    "GET https://a.test/?page=2&access_token=[Filtered]&q=x failed",
  ],
  ["/cb?code=abc&key=k&sig=s%2B#id_token=t", "/cb?code=[Filtered]&key=[Filtered]&sig=[Filtered]"],
  [
    "/go?to=https%3A%2F%2Fa.test%2F%3Ftoken%3Dabc",
    "/go?to=https%3A%2F%2Fa.test%2F%3Ftoken%3D[Filtered]",
  ],
  [
    "/?user[password]=abc&user%5Bpassword%5D=abc",
    "/?user[password]=[Filtered]&user%5Bpassword%5D=[Filtered]",
  ],
  ["/?password=it's,mine&a=1", "/?password=[Filtered]&a=1"],
  ['body {"password": "two \\" words","a":1}', 'body {"password": "[Filtered]","a":1}'],
  ["env API_KEY='a b' set", "env API_KEY='[Filtered]' set"],
  ["sent Bearer abc.DEF-123= twice", "sent Bearer [Filtered] twice"],
  ["Authorization: Basic dXNlcjpwYXNz", "Authorization: Basic [Filtered]"],
  ["authorization=Bearer abc123", "authorization=[Filtered]"],
  [`bad token ${JWT}!`, "bad token [Filtered]!"],
  [`/a?next=x%20${JWT}`, "/a?next=x%20[Filtered]"],
  ["card 4111111111111111.", "card [Filtered]."],
  ["4111 1111 1111 1111 123", "[Filtered] 123"],
  ["5500-0000-0000-0004 and 3782 822463 10005", "[Filtered] and [Filtered]"],
])("%s is scrubbed, once and for all", (text, scrubbed) => {
  expect(scrubText(text)).toBe(scrubbed);
  expect(scrubText(scrubbed)).toBe(scrubbed);
});

test.for([
  "order 4111111111111112",
  "at 1797730234680 ms",
  "ratio 0.4111111111111111",
  "https://shop.test/@author/post?author=me&tokenCount=3",
  "https://shop.test?from=a@b.test",
  "Unexpected token: }",
  "Bearer token is missing",
  "exit code=1",
  "file:///app/node_modules/@scope/a.js",
])("%s survives", (text) => {
  expect(scrubText(text)).toBe(text);
});

test("secrets are removed from every part of an event", async () => {
  const event = await eventOf((client) =>
    client
      .setTag("api_key", "LEAK")
      .setUser({ id: "1", password: "LEAK" })
      .setContext("session", { id: "LEAK" })
      .setExtra("deep", [
        { a: { Secret: { inner: "LEAK" } }, card: 4111111111111111, "https://u:LEAK@a.test": 1 },
      ])
      .addBreadcrumb({
        message: "GET /?token=LEAK",
        data: { url: "https://u:LEAK@a.test", authToken: "LEAK" },
      })
      .captureException(new Error("Bearer LEAK", { cause: { token: "LEAK" } }), {
        fingerprint: ["?password=LEAK"],
      }),
  );
  expect(JSON.stringify(event)).not.toMatch(/LEAK|41111111/);
  expect(event.contexts.session).toEqual({ value: "[Filtered]" });
});

describe("the request", () => {
  const headers = {
    cookie: "s=1",
    authorization: "Basic x",
    "cf-connecting-ip": "203.0.113.9",
    "x-tenant": "acme",
    "user-agent": "curl",
  };
  const capture = async (options) => {
    const request = new Request("https://shop.test/pay?token=t&page=2", {
      method: "POST",
      headers,
      body: "card",
    });
    const event = await eventFor("boom", undefined, { request, ...options });
    expect(request.bodyUsed).toBe(false);
    return event;
  };

  test("leaves only by allow-list", async () => {
    const event = await capture();
    expect(event.request).toEqual({
      method: "POST",
      url: "https://shop.test/pay?token=[Filtered]&page=2",
      headers: { "user-agent": "curl", "content-type": "text/plain;charset=UTF-8" },
    });
    expect(event.user).toBeUndefined();
    expect((await capture({ allowedHeaders: ["X-Tenant"] })).request.headers["X-Tenant"]).toBe(
      "acme",
    );
  });

  test("with sendDefaultPii has the IP address and all headers, but still no secret", async () => {
    const event = await capture({ sendDefaultPii: true });
    expect(event.user).toEqual({ ip_address: "203.0.113.9" });
    expect(event.request.headers).toMatchObject({
      "x-tenant": "acme",
      cookie: "[Filtered]",
      authorization: "[Filtered]",
    });
  });
});

test("property: a secret is gone wherever it stands and wherever the text is cut", async () => {
  const secret = fc.stringMatching(/^[QWX]{12,60}$/);
  const carrier = fc.constantFrom(
    (value) => `https://user:${value}@host.test/`,
    (value) => `https://host.test/?a=1&api_key=${value}`,
    (value) => `Bearer ${value}`,
    (value) => `{"secret":"${value}"}`,
    (value) => `eyJhbGciOi.${value}.${value}`,
  );
  const part = fc.oneof(
    fc.stringMatching(/^[a-z ]{0,80}$/),
    fc.tuple(carrier, secret).map(([wrap, value]) => wrap(value)),
  );
  await fc.assert(
    fc.property(
      fc.array(part, { maxLength: 30, size: "max" }),
      fc.integer({ min: 10, max: 600 }),
      (parts, limit) => {
        const text = scrubAndCut(parts.join(" "), limit);
        expect(text).not.toMatch(/[QWX]/);
        expect(text.length).toBeLessThanOrEqual(limit);
      },
    ),
    { numRuns: 1000 },
  );
});

test("property: the cheap test lets nothing pass that scrubbing or escaping would change", async () => {
  const piece = fc.constantFrom(
    ...'token|=|%3D|":|BeArEr |Authorization: Basic |://|@|EYJ|abcdefghijklmnopq|4111|1111|4111111111111111|-| |:|\\|é'.split(
      "|",
    ),
  );
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const text = pieces.join("");
      fc.pre(isPlainText(text));
      expect([scrubText(text), Buffer.byteLength(JSON.stringify(text))]).toEqual([
        text,
        text.length + 2,
      ]);
    }),
    { numRuns: 2000 },
  );
});

test("property: of ten numbers that differ in the check digit, exactly one is a card", async () => {
  await fc.assert(
    fc.property(fc.stringMatching(/^4\d{14}$/), (start) => {
      const results = Array.from({ length: 10 }, (_, digit) => scrubText(`${start}${digit}`));
      expect(results.filter((text) => text === "[Filtered]")).toHaveLength(1);
    }),
  );
});

test("property: UUIDs survive, even those of digits alone", async () => {
  await fc.assert(
    fc.property(
      fc.oneof(fc.uuid(), fc.stringMatching(/^\d{8}-4\d{3}-4\d{3}-8\d{3}-\d{12}$/)),
      (uuid) => {
        expect(scrubText(`order ${uuid} failed`)).toBe(`order ${uuid} failed`);
      },
    ),
  );
});
