import { rewriteFramesIntegration } from "kinglet";
import { expect, test, vi } from "vitest";
import { eventFor } from "../../support/client.js";
import { thrownIn } from "../../support/ingest.js";

const ID = "9ab5dad1-4667-5b96-b173-4d9fe81dbf8f";
const errorIn = (file) =>
  Object.assign(new Error("boom"), { stack: `Error: boom\n    at f (${file}:1:500)` });
const registry = (file) => ({
  [`Error\n    at ${file}:1:80\n    at load (other.js:1:1)`]: ID,
  "Error\n    at other.js:1:80": "00000000-0000-5000-a000-000000000000",
});

test.each([
  ["index.js", "/index.js"],
  ["lib/a.js", "/lib/a.js"],
  ["./worker.mjs", "/worker.mjs"],
  ["file:///bundle/index.js", "file:///bundle/index.js"],
  ["/var/task/index.js", "/var/task/index.js"],
])("filename, abs_path and code_file agree for %s", async (printed, file) => {
  vi.stubGlobal("_sentryDebugIds", registry(printed));
  const event = await eventFor(errorIn(printed));
  expect(event.debug_meta).toEqual({
    images: [{ type: "sourcemap", code_file: file, debug_id: ID }],
  });
  expect(thrownIn(event).stacktrace.frames).toMatchObject([{ filename: file, abs_path: file }]);
});

test.each([
  [{}, "app:///a.js"],
  [{ root: "lib" }, "app:///a.js"],
  [{ root: "/lib", prefix: "" }, "lib/a.js"],
  [{ iteratee: (frame) => ({ ...frame, filename: `~/${frame.filename}` }) }, "~/lib/a.js"],
])(
  "rewriteFramesIntegration(%o) starts from the name that the runtime printed",
  async (options, file) => {
    vi.stubGlobal("_sentryDebugIds", registry("lib/a.js"));
    const integrations = [rewriteFramesIntegration(options)];
    const event = await eventFor(errorIn("lib/a.js"), undefined, { integrations });
    expect(event.debug_meta.images).toMatchObject([{ code_file: file }]);
    expect(thrownIn(event).stacktrace.frames).toMatchObject([{ filename: file, abs_path: file }]);
  },
);

test("they still agree after frames are rewritten", async () => {
  vi.stubGlobal("_debugIds", registry("file:///bundle/index.js"));
  const event = await eventFor(errorIn("file:///bundle/index.js"), undefined, {
    integrations: [rewriteFramesIntegration()],
  });
  expect(event.debug_meta.images).toMatchObject([{ code_file: "app:///index.js", debug_id: ID }]);
  expect(thrownIn(event).stacktrace.frames).toMatchObject([
    { filename: "app:///index.js", abs_path: "app:///index.js" },
  ]);
});
