import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { expect, test } from "vitest";
import { folderWith, kinglet } from "../../support/files.js";
import { built } from "./builds.js";

const inject = (dir) => kinglet(["sourcemaps", "inject", "--dir", dir]);
const read = (dir, name) => readFileSync(join(dir, name), "utf8");
const snapshot = (dir) => readdirSync(dir).map((name) => [name, read(dir, name)]);
const idIn = (code) => /\/\/# debugId=(\S+)/.exec(code)[1];
const LINE_BREAK = /\r\n|[\n\u2028]/;

/** A map in which every word of the code points at itself. */
function identityMap(code) {
  const lines = code
    .split(LINE_BREAK)
    .map((text, line) => [...text.matchAll(/\w+/g)].map(({ index }) => [index, 0, line, index]));
  return {
    version: 3,
    sources: ["a.ts"],
    sourcesContent: [code],
    names: [],
    mappings: encode(lines),
  };
}

const PROBE = "globalThis.strict = (function () { return !this })()";

test.each([
  ["plain code", PROBE, false],
  ["a hashbang", `#!/usr/bin/env node\n${PROBE}`, false],
  ["a directive on the same line", `"use strict";${PROBE}`, true],
  [
    "comments and two directives",
    `#!/bin/x\r\n/* a\u2028b */ 'use client'\r\n// c\r\n"use strict" /* d */\r\n${PROBE}`,
    true,
  ],
  ["a string that is no directive", `"use strict"\n.length;${PROBE}`, false],
  ["a bracket at the start", `(function Error() {})();var Error2;${PROBE} // no newline`, false],
])(
  "with %s, the code runs as before and every mapping stays exact",
  async (_, before, isStrict) => {
    const dir = folderWith({ "a.js": before, "a.js.map": JSON.stringify(identityMap(before)) });
    expect((await inject(dir)).code).toBe(0);
    const [after, map] = [read(dir, "a.js"), JSON.parse(read(dir, "a.js.map"))];

    const globals = {};
    runInNewContext(after, globals, { filename: "a.js" });
    expect(globals.strict).toBe(isStrict);
    expect(Object.entries(globals._sentryDebugIds)).toEqual([
      [expect.stringContaining("a.js:"), idIn(after)],
    ]);
    expect(map.debugId).toBe(idIn(after));

    const wordAt = (code, line, column) =>
      /^\w+/.exec(code.split(LINE_BREAK)[line].slice(column))?.[0];
    const segments = decode(map.mappings).flatMap((row, line) =>
      row.map((segment) => [line, ...segment]),
    );
    expect(segments).toHaveLength(before.match(/\w+/g).length);
    for (const [line, column, , sourceLine, sourceColumn] of segments) {
      expect(wordAt(after, line, column)).toBe(wordAt(before, sourceLine, sourceColumn));
    }
  },
);

test("it is deterministic and idempotent, and keeps a file's mode", async () => {
  const files = { ...built("a.mjs"), ...built("b.cjs", "throw 1") };
  const [first, second] = [folderWith(files), folderWith(files)];
  chmodSync(join(first, "a.mjs"), 0o755);
  await Promise.all([inject(first), inject(second)]);
  expect((await inject(second)).stdout).toContain("Injected 0 scripts; 2 had");
  expect(snapshot(second)).toEqual(snapshot(first));
  expect(readdirSync(first)).toHaveLength(4);
  expect(idIn(read(first, "a.mjs"))).not.toBe(idIn(read(first, "b.cjs")));
  expect(statSync(join(first, "a.mjs")).mode & 0o777).toBe(0o755);
});

test("a run that was cut off after the map is completed, not repeated", async () => {
  const dir = folderWith(built("a.js"));
  await inject(dir);
  const whole = snapshot(dir);
  writeFileSync(join(dir, "a.js"), built("a.js")["a.js"]);
  await inject(dir);
  expect(snapshot(dir)).toEqual(whole);
});

test("a bundler's bare ID is adopted", async () => {
  const id = "9ab5dad1-4667-4b96-b173-4d9fe81dbf8f";
  const bare = folderWith({ ...built("a.js"), "a.js": `throw 1\n//# debugId=${id}\n` });
  await inject(bare);
  expect(read(bare, "a.js").split(id)).toHaveLength(3);
});

test("maps with a byte-order mark, CRLF, UTF-16 or sections come out alike", async () => {
  const { "a.js": code, "a.js.map": text } = built("a.js");
  const sections = [{ offset: { line: 0, column: 0 }, map: JSON.parse(text) }];
  const variants = [
    text,
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    JSON.stringify({ version: 3, sections }),
  ];
  const maps = [];
  for (const variant of variants) {
    const dir = folderWith({ "a.js": code, "a.js.map": variant });
    await inject(dir);
    const { mappings, sources, sourcesContent, debugId } = JSON.parse(read(dir, "a.js.map"));
    maps.push([decode(mappings)[0], sources, sourcesContent, debugId.length]);
  }
  expect(maps).toEqual(Array(4).fill(maps[0]));
});

test("a broken map is named, and nothing is changed", async () => {
  const dir = folderWith({ ...built("a.js"), ...built("z.js"), "z.js.map": "{" });
  const before = snapshot(dir);
  expect(await inject(dir)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("z.js.map cannot be read as a source map"),
  });
  expect(snapshot(dir)).toEqual(before);
});
