import { AsyncLocalStorage } from "node:async_hooks";
import { join } from "node:path";
import { EdgeRuntime } from "edge-runtime";
import { expect, test } from "vitest";
import { bin, folderWith, runOk } from "../support/files.js";
import { answer, byTitle, startIngest, thrownIn } from "../support/ingest.js";
import { bundle, startWorker } from "../support/workerd.js";

const IMPORT = `import { runSuite } from "${join(import.meta.dirname, "suite.js")}";`;

/** The process exits as soon as the suite returns, so whatever was not drained is lost. */
const inProcess =
  (command, ...flags) =>
  async (dsn) => {
    const cwd = folderWith({
      "main.js": await bundle(
        `${IMPORT} console.log(JSON.stringify(await runSuite("${dsn}"))); process.exit(0);`,
      ),
    });
    return JSON.parse((await runOk(command, [...flags, "main.js"], { cwd })).stdout);
  };

const RUNTIMES = {
  Node: inProcess(process.execPath),
  // Without leave to read variables, as in a locked-down deployment.
  Deno: inProcess(bin("deno"), "run", "--no-config", "--no-prompt", "--allow-net=127.0.0.1"),
  Bun: inProcess(bin("bun")),
  async workerd(dsn) {
    const source = `${IMPORT} export default { fetch: async (_, env) => Response.json(await runSuite(env.SENTRY_DSN)) };`;
    return (await startWorker({ dsn }, source)).json();
  },
  async "edge-runtime"(dsn) {
    // Vercel provides this global; the npm package leaves that to its host.
    const runtime = new EdgeRuntime({
      extend: (context) => Object.assign(context, { AsyncLocalStorage }),
    });
    runtime.evaluate(
      await bundle(`${IMPORT} globalThis.runSuite = runSuite;`, { format: "iife", external: [] }),
    );
    return JSON.parse(await runtime.evaluate(`runSuite("${dsn}").then(JSON.stringify)`));
  },
};

const RUNTIME_NAMES = { workerd: "cloudflare", "edge-runtime": "vercel-edge" };

test.for(Object.keys(RUNTIMES))("the shared suite passes on %s", async (name) => {
  const ingest = await startIngest(answer.reset);
  const ids = ["0", "1", "2", "3", "4"];
  expect(await RUNTIMES[name](ingest.dsn)).toEqual({
    status: "sent",
    rethrown: ids.map((id) => `request ${id}`),
    healthy: false,
    failing: "job",
    hanging: true,
  });

  const events = byTitle(ingest.items());
  expect(ingest.items()).toHaveLength(9);
  expect(events["cold start"].tags).toEqual({ shared: "yes" });
  expect(events.explicit.exception.values.map(({ type }) => type)).toEqual(["Error", "TypeError"]);
  expect(thrownIn(events.explicit).stacktrace.frames.at(-1)).toMatchObject({
    function: "explode",
    lineno: expect.any(Number),
    in_app: true,
  });
  expect(events.explicit.contexts.runtime.name).toBe(RUNTIME_NAMES[name] ?? name.toLowerCase());
  // The suite is one bundle, so only marks tell Kinglet's frames. Bun's tail calls remove those.
  const own = name === "Bun" ? /kinglet/ : /kinglet|observe|run[A-R]|supervise/;
  const inApp = thrownIn(events.job).stacktrace.frames.filter((frame) => frame.in_app);
  expect(inApp.filter((frame) => own.test(frame.function) || frame.filename === "native")).toEqual(
    [],
  );
  expect(events.explicit.extra.circular).toEqual({
    password: "[Filtered]",
    text: "lone \ufffd",
    map: { a: "1" },
    self: "[Circular]",
  });
  expect(ingest.items("attachment").map((bytes) => [...bytes])).toEqual([[1, 10, 2]]);
  for (const id of ids) {
    expect(events[`request ${id}`]).toMatchObject({
      tags: { shared: "yes", id },
      request: { url: `https://shop.test/${id}` },
    });
  }
  const checkIns = ingest.items("check_in");
  expect(checkIns.map(({ monitor_slug, status }) => `${monitor_slug} ${status}`)).toEqual([
    "healthy in_progress",
    "healthy ok",
    "failing in_progress",
    "failing error",
    "hanging in_progress",
    "hanging error",
  ]);
  expect(events.job.contexts.trace.trace_id).toBe(checkIns[3].contexts.trace.trace_id);
});
