// Runs workerd under valgrind's callgrind, which starts a new count with each connection.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import workerd from "workerd";
import { DSN, HEADERS, withStubbedNetwork } from "../support/stub.js";
import { COMPATIBILITY_DATE } from "../support/workerd.js";

const DIR = ".tmp/cold";
const SOCKET = `${DIR}/socket`;
const WARM_UP = "/bare/warm-up/load";

/** Each id is an isolate of its own. The wait is for what `waitUntil` was given. */
const ROUTER = `
  import workers from "workers.json";
  export default { async fetch(request, { LOADER }) {
    const [, name, id, path] = new URL(request.url).pathname.split("/");
    const worker = LOADER.get(id, () => ({
      compatibilityDate: "${COMPATIBILITY_DATE}",
      mainModule: "main.js",
      modules: workers[name],
      env: { SENTRY_DSN: "${DSN}" },
      globalOutbound: null,
    }));
    const headers = ${JSON.stringify(HEADERS)};
    const response = await worker.getEntrypoint().fetch("https://shop.test/" + path, { headers }).catch(() => {});
    await scheduler.wait(20);
    return new Response(await response?.text());
  } };`;

const CONFIG = `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    v8Flags = ["--single-threaded"],
    sockets = [(name = "http", address = "unix:socket", http = (), service = "router")],
    services = [(name = "router", worker = (
      compatibilityDate = "${COMPATIBILITY_DATE}",
      modules = [(name = "router.js", esModule = embed "router.js"), (name = "workers.json", json = embed "workers.json")],
      bindings = [(name = "LOADER", workerLoader = ())],
    ))],
  );`;

export function hasValgrind() {
  return spawnSync("valgrind", ["--version"]).status === 0;
}

async function request(path) {
  const [response] = await once(get({ socketPath: SOCKET, path, agent: false }), "response");
  return text(response);
}

/**
 * Makes each request, `/{name}/{isolate}/{path}`, in turn. Returns its answer, the instructions
 * that it took, and the file that has their profile.
 */
export async function countInstructions(scripts, paths) {
  const workers = Object.entries(scripts).map(([name, code]) => [name, withStubbedNetwork(code)]);
  rmSync(DIR, { recursive: true, force: true });
  mkdirSync(DIR, { recursive: true });
  writeFileSync(`${DIR}/workers.json`, JSON.stringify(Object.fromEntries(workers)));
  writeFileSync(`${DIR}/router.js`, ROUTER);
  writeFileSync(`${DIR}/config.capnp`, CONFIG);
  const flags = "--tool=callgrind --dump-before=accept4 --dump-line=no --callgrind-out-file=dump";
  const args = [...flags.split(" "), workerd.default, "serve", "--experimental", "config.capnp"];
  const child = spawn("valgrind", args, { cwd: DIR, stdio: "ignore" });
  const closed = once(child, "close");
  try {
    while (!existsSync(SOCKET)) {
      if (child.exitCode !== null) throw new Error(`workerd did not start: valgrind ${args}`);
      await sleep(100);
    }
    const answers = [];
    // The first warms the router, and the last ends the count before it.
    for (const path of [WARM_UP, ...paths, WARM_UP]) answers.push(await request(path));
    return countsOf(paths.length).map((count, index) => ({ ...count, answer: answers[index + 1] }));
  } finally {
    child.kill("SIGKILL");
    await closed;
  }
}

/** workerd calls `accept4` twice for a connection: to take it, and to find that no other waits. */
function countsOf(requests) {
  const dumps = readdirSync(DIR).filter((name) => name.startsWith("dump.")).length;
  return Array.from({ length: requests }, (_, index) => {
    const file = `${DIR}/dump.${dumps + 1 - 2 * (requests - index)}`;
    const [, total] = /^summary: (\d+)/m.exec(readFileSync(file, "utf8"));
    return { file, instructions: Number(total) };
  });
}
