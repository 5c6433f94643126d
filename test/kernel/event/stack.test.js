import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseStack } from "../../../dist/parts/event/stack.js";

const brief = ({ function: name, filename, lineno, colno, in_app }) => [
  name,
  filename,
  lineno,
  colno,
  in_app,
];

test.each([
  ["Object.fetch (index.js:9:93)", "Object.fetch", "/index.js", 9, 93, true],
  ["async Object.test (lib/a.js:6:6)", "Object.test", "/lib/a.js", 6, 6, true],
  ["new K (file:///bundle/index.js:3:30)", "new K", "file:///bundle/index.js", 3, 30, true],
  ["index.js:7:26", "?", "/index.js", 7, 26, true],
  ["async ./worker.mjs:7:26", "?", "/worker.mjs", 7, 26, true],
  ["Array.map (<anonymous>)", "Array.map", "<anonymous>", undefined, undefined, false],
  ["async Promise.all (index 0)", "Promise.all", "index 0", undefined, undefined, false],
  ["K.get [as total] (a.js:1:2)", "K.get [as total]", "/a.js", 1, 2, true],
  ["run (C:\\My Files (x86)\\a.js:1:2)", "run", "C:\\My Files (x86)\\a.js", 1, 2, true],
  ["/app/(shop)/my (old) page.js:1:2", "?", "/app/(shop)/my (old) page.js", 1, 2, true],
  ["f (http://localhost:8080/a.js?v=1:10:20)", "f", "http://localhost:8080/a.js?v=1", 10, 20, true],
  ["eval (eval at run (a.js:5:6), <anonymous>:1:1)", "eval", "/a.js", 5, 6, true],
  ["eval (eval at a (eval at b (a.js:5:6)), <anonymous>:1:1)", "eval", "/a.js", 5, 6, true],
  [
    "add (wasm://wasm/9f:wasm-function[1]:0x2a)",
    "add",
    "wasm://wasm/9f:wasm-function[1]:0x2a",
    undefined,
    undefined,
    false,
  ],
  ["run (node:async_hooks:346:14)", "run", "node:async_hooks", 346, 14, false],
  ["x (node-internal:streams:1:2)", "x", "node-internal:streams", 1, 2, false],
  ["x (/app/node_modules/hono/a.js:1:2)", "x", "/app/node_modules/hono/a.js", 1, 2, false],
  ["forEach (native:1:11)", "forEach", "native", 1, 11, false],
  ["<parse> (:0)", "<parse>", ":0", undefined, undefined, false],
  ["eval (<anonymous>:1:1)", "eval", "<anonymous>", 1, 1, false],
  ["crlf (a.js:1:2)\r", "crlf", "/a.js", 1, 2, true],
])("at %s", (line, ...expected) => {
  const frames = parseStack(`Error: boom\n    at ${line}`, "boom");
  expect(frames.map(brief)).toEqual([expected]);
  expect(frames[0].abs_path).toBe(frames[0].filename);
});

test("the 50 frames nearest the throw are kept, the throwing one last", () => {
  const lines = Array.from({ length: 5000 }, (_, n) => `\n    at f (a.js:${n + 1}:1)`);
  const frames = parseStack(`Error${lines.join("")}`);
  expect([frames.length, frames[0].lineno, frames[49].lineno]).toEqual([50, 50, 1]);
});

test.for([2000, 5e6])("a line of %i characters keeps its position and its neighbours", (length) => {
  const long = "x".repeat(length);
  const stack = `Error\n    at ${long} (/a.js:1:2)\n    at load (data:text/javascript,${long}:3:4)\n    at last (/a.js:5:6)`;
  expect(parseStack(stack).map((frame) => [frame.function.slice(0, 4), frame.lineno])).toEqual([
    ["last", 5],
    ["load", 3],
    ["xxxx", 1],
  ]);
});

test("a message that quotes a stack adds no frames, even after it was edited", () => {
  const message = "upstream said:\n    at fake (evil.js:1:1)";
  const stack = `Error: ${message}\n    at real (a.js:1:1)`;
  for (const now of [message, `while paying: ${message}`]) {
    expect(parseStack(stack, now).map((frame) => frame.function)).toEqual(["real"]);
  }
});

test("frames are found after a message of many megabytes", () => {
  const message = "\n    at x (".repeat(1e6);
  expect(parseStack(`Error: ${message}\n    at real (a.js:1:1)`, message)).toHaveLength(1);
});

test("property: whatever the message, exactly the real frames come back", async () => {
  const frame = fc.tuple(
    fc.stringMatching(/^[a-z$][\w.$]{0,12}$/),
    fc.stringMatching(/^[/@][\w/@-]{1,20}\.js$/),
    fc.integer({ min: 1 }),
    fc.integer({ min: 1 }),
  );
  const line = ([name, file, row, column]) => `\n    at ${name} (${file}:${row}:${column})`;
  const message = fc
    .array(fc.oneof(fc.string({ unit: "binary" }), frame.map(line), fc.constant(": ")))
    .map((parts) => parts.join(""));
  await fc.assert(
    fc.property(message, fc.array(frame, { maxLength: 20 }), (text, frames) => {
      const stack = `${text ? `Error: ${text}` : "Error"}${frames.map(line).join("")}`;
      expect(parseStack(stack, text).map((each) => brief(each).slice(0, 4))).toEqual(
        frames.toReversed(),
      );
    }),
  );
});

test("property: any text parses to at most 50 frames", async () => {
  const piece = fc.constantFrom(
    "\n    at ",
    " (",
    ")",
    ":",
    "1",
    "eval at ",
    "async ",
    "\r",
    "\u2028",
    "x",
  );
  await fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 400, size: "max" }),
      fc.string(),
      (pieces, message) => {
        expect(parseStack(pieces.join(""), message).length).toBeLessThanOrEqual(50);
      },
    ),
  );
});
