import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as compact from "../../dist/privacy/compact.js";
import { RULES } from "../../dist/privacy/rules.js";
import { isPlainText, scrubText } from "../../dist/privacy/text.js";
import { EXAMPLES, inputOf, outputOf } from "./examples.js";

/** The build has shortened its name. */
const scrubOf = (rule) => Object.values(rule).find((member) => typeof member === "function");

test("each rule has an example that it alone changes", () => {
  const inputs = Object.values(EXAMPLES).flat().map(inputOf);
  const changers = inputs.map((text) => RULES.filter((rule) => scrubOf(rule)(text) !== text));
  const alone = new Set(changers.filter((rules) => rules.length === 1).flat());
  expect(RULES.filter((rule) => !alone.has(rule))).toEqual([]);
});

describe.for(Object.keys(EXAMPLES))("the rule %s", (name) => {
  test("has examples of both kinds", () => {
    expect(new Set(EXAMPLES[name].map((example) => example.includes("«"))).size).toBe(2);
  });

  test.for(EXAMPLES[name].entries().toArray())("example %i", ([, example]) => {
    expect(scrubText(inputOf(example))).toBe(outputOf(example));
    expect(scrubText(outputOf(example))).toBe(outputOf(example));
    if (example.includes("«")) expect(isPlainText(inputOf(example))).toBe(false);
  });
});

test("property: no field changes what happens to the next", async () => {
  const word = fc.constantFrom(
    ...`refresh_token password token api-key secret cookie authorization name value key type email a
      Bearer expired`.split(/\s+/),
  );
  const ordinary = fc.constantFrom("grant_type", "kind", "scope", "note");
  const secret = fc.constantFrom("refresh_token", "password", "x-api-key", "client_secret");
  const field = fc.oneof(fc.tuple(ordinary, word), fc.tuple(secret, fc.constant("Zq7madeUp9Xw")));
  const json = (fields, space = "") =>
    `{${fields.map(([key, value]) => `"${key}":${space}"${value}"`).join(`,${space}`)}}`;
  const spelling = fc.constantFrom(
    json,
    (fields) => json(fields, " "),
    (fields) => JSON.stringify(json(fields)),
    (fields) => json(fields, " ").replaceAll('"', "'"),
    (fields) => json(fields, " ").replaceAll('":', '" =>'),
    (fields) => `{ ${fields.map(([key, value]) => `${key}: '${value}'`).join(", ")} }`,
    (fields) => fields.map((each) => each.join("=")).join("&"),
    (fields) => fields.map((each) => each.join("=")).join(" "),
    (fields) => fields.map((each) => each.join(": ")).join("\n"),
    (fields) => JSON.stringify(fields),
  );
  await fc.assert(
    fc.property(fc.array(field, { minLength: 2, maxLength: 5 }), spelling, (fields, spell) => {
      const text = spell(fields);
      expect(scrubText(text)).toBe(text.replaceAll("Zq7madeUp9Xw", "[Filtered]"));
      expect(compact.scrubText(text).includes("Zq7madeUp9Xw") && !text.startsWith("[[")).toBe(
        false,
      );
    }),
    { numRuns: 5000 },
  );
});

test("a JSON value that is replaced leaves JSON", () => {
  const scrubbed = scrubText(
    '{"x-api-key":["a","]"],"secret":{"a":{"b":"}"}},"pin":1234,"kept":1}',
  );
  const filtered = "[Filtered]";
  expect(JSON.parse(scrubbed)).toEqual({
    "x-api-key": filtered,
    secret: filtered,
    pin: filtered,
    kept: 1,
  });
});

/** The examples, chopped where their syntax changes. */
const PIECES = [
  ...new Set(
    Object.values(EXAMPLES)
      .flat()
      .flatMap((example) => inputOf(example).match(/\w+|\W/g)),
  ),
];
const SYNTAX = [
  "token",
  "password",
  "Cookie",
  "Bearer ",
  ": ",
  "=",
  '"',
  "'",
  "\\",
  "{",
  "[",
  "]",
  "<",
  ">",
  "://",
  "@",
  "%22",
  "%3D",
  " ",
  "\n",
  ",",
  "&",
  "--",
  "a",
];
const piece = fc.oneof(
  fc.constantFrom(...PIECES),
  fc.constantFrom(...SYNTAX),
  fc.constantFrom(...SYNTAX),
);
const textOf = (maxLength) =>
  fc.array(piece, { minLength: 1, maxLength, size: "max" }).map((pieces) => pieces.join(""));

test("property: scrubbing twice changes nothing", async () => {
  await fc.assert(
    fc.property(textOf(30), (text) => {
      const once = scrubText(text);
      expect(scrubText(once)).toBe(once);
    }),
    { numRuns: 10_000 },
  );
});

test("property: what passes the cheap test is what no rule would change", async () => {
  await fc.assert(
    fc.property(textOf(8), (text) => {
      fc.pre(isPlainText(text));
      expect(scrubText(text)).toBe(text);
    }),
    { numRuns: 3000 },
  );
});

test("the shortest secret of each shape fails the cheap test", () => {
  const starts = "sk_live_,whsec_,xoxb-,ya29.,eyJ,Basic ,bearer ,--pw ,token ,4111 ,3782 ".split(
    ",",
  );
  const units = ["a", "A", "1", "a1", "a/", "a.", "a-", "1111 "];
  let secrets = 0;
  for (const start of starts) {
    for (const unit of units) {
      for (let length = 1; length < 24; length++) {
        const text = start + "".padEnd(length, unit);
        if (scrubText(text) === text) continue;
        secrets++;
        expect(isPlainText(text), text).toBe(false);
      }
    }
  }
  expect(secrets).toBeGreaterThan(500);
});

// No clock is read. At this length, quadratic work would take minutes, and the test would not end.
test("property: hostile text of half a million characters is scrubbed to its end", async () => {
  await fc.assert(
    fc.property(textOf(3), textOf(4), (start, unit) => {
      const hostile = start + unit.repeat(500_000 / unit.length);
      expect(scrubText(`${hostile}\n4242424242424242`).includes("\n4242424242424242")).toBe(false);
    }),
    { numRuns: 60 },
  );
});
