import * as fc from "fast-check";
import { expect, test } from "vitest";
import { shrink } from "../../../dist/parts/event/shrink.js";

const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));
const text = fc.string({ unit: fc.constantFrom("a", "€", "😀", '"', "\u0001"), size: "large" });
const json = fc.anything({
  key: fc.string({ unit: fc.constantFrom("k", "€", "\n") }),
  values: [text, fc.double({ noNaN: true }), fc.boolean(), fc.constant(null)],
  maxDepth: 3,
  maxKeys: 8,
});

test("property: the result fits and is well-formed, and what fitted already is untouched", async () => {
  await fc.assert(
    fc.property(json, fc.integer({ min: 64, max: 3000 }), (value, limit) => {
      const shrunk = shrink(value, limit);
      expect(bytesOf(shrunk)).toBeLessThanOrEqual(limit);
      expect(JSON.stringify(shrunk)).not.toMatch(/\\ud[89a-f]/);
      expect(Object.is(shrunk, value)).toBe(bytesOf(value) <= limit);
    }),
    { numRuns: 500 },
  );
});

test("a large entry takes the room that those after it do not need, and half at least", () => {
  const long = "x".repeat(5000);
  const beside = shrink({ body: long, status: 502 }, 1000);
  expect(beside.status).toBe(502);
  expect(beside.body.length).toBeGreaterThan(950);
  for (const part of shrink([long, long], 1000)) expect(part).toMatch(/^x{480,500}\.\.\.$/);
});
