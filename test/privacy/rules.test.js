import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RULES } from "../../dist/privacy/rules.js";
import { isPlainText, scrubText } from "../../dist/privacy/text.js";
import { EXAMPLES, inputOf, outputOf } from "./examples.js";

describe.for(Object.keys(RULES))("the rule %s", (name) => {
  test("has examples of both kinds", () => {
    expect(new Set(EXAMPLES[name].map((example) => example.includes("«"))).size).toBe(2);
  });

  test.for(EXAMPLES[name].entries().toArray())("example %i", ([, example]) => {
    expect(scrubText(inputOf(example))).toBe(outputOf(example));
    expect(scrubText(outputOf(example))).toBe(outputOf(example));
    if (example.includes("«")) expect(isPlainText(inputOf(example))).toBe(false);
  });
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

test("property: scrubbing twice changes nothing", () => {
  fc.assert(
    fc.property(textOf(30), (text) => {
      const once = scrubText(text);
      expect(scrubText(once)).toBe(once);
    }),
    { numRuns: 10_000 },
  );
});

test("property: what passes the cheap test is what no rule would change", () => {
  fc.assert(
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
test("property: hostile text of half a million characters is scrubbed to its end", () => {
  fc.assert(
    fc.property(textOf(3), textOf(4), (start, unit) => {
      const hostile = start + unit.repeat(500_000 / unit.length);
      expect(scrubText(`${hostile}\n4242424242424242`).includes("\n4242424242424242")).toBe(false);
    }),
    { numRuns: 60 },
  );
});
