import { hasIntegration, TRACING } from "../../../features/tracing/start.js";
import { listOf } from "../../../support/list-of.js";
import { type Fields, read } from "../../../support/read.js";
import { warn } from "../../../support/warn.js";
import type { AmbientIntegration, InvocationListener } from "../../../wrapper/types.js";
import { BINDINGS, bindingNames, type Operation, safely, traceMethods } from "./patch.js";
import { describeQuery } from "./sql.js";
import { traceNamespace, traceStub } from "./stubs.js";

interface Database {
  prepare(sql: string): object;
  withSession?(): object;
}

/** By the name of a binding's class. */
const TRACERS: Record<string, ((binding: object) => void) | undefined> = {
  D1Database: traceDatabase,
  KvNamespace: traceKv,
  R2Bucket: traceBucket,
  WorkerQueue: traceQueue,
  Fetcher: traceStub,
  DurableObjectNamespace: traceNamespace,
};

const seen = new WeakSet<object>();

/**
 * Beside `tracingIntegration`, adds spans for D1, KV, R2, Queues, service bindings, and the calls
 * and the storage of Durable Objects.
 */
export function bindingsIntegration(): AmbientIntegration {
  const listener: InvocationListener = {
    name: BINDINGS,
    ambient: true,
    onStart({ invocation }, { env, context }) {
      if (!hasIntegration(invocation, TRACING))
        warn("bindingsIntegration does nothing without tracingIntegration()");
      once(env, traceBindings);
      once(read(context, "storage"), traceStorage);
      return undefined;
    },
  };
  return listener;
}

function once(subject: unknown, trace: (subject: Fields) => void): void {
  if (!subject || typeof subject !== "object" || seen.has(subject)) return;
  seen.add(subject);
  safely(() => trace(subject as Fields));
}

function traceBindings(env: Fields): void {
  for (const [name, binding] of Object.entries(env)) {
    if (!binding || typeof binding !== "object") continue;
    const trace = TRACERS[Object.getPrototypeOf(binding)?.constructor?.name];
    if (!trace) continue;
    bindingNames.set(binding, name);
    trace(binding);
  }
}

function traceDatabase(binding: object): void {
  const database = binding as Database;
  const query = (sql: unknown): Operation =>
    describeQuery(sql, "cloudflare-d1", "auto.db.cloudflare.d1");
  // Neither sample does any I/O. A database passes its batches on to a session.
  traceMethods(database.prepare(""), ["first", "run", "all", "raw"], (_, statement) =>
    query(read(statement, "statement")),
  );
  traceMethods(database, ["exec"], (_, __, [sql]) => query(sql));
  traceMethods(database.withSession?.() ?? database, ["batch"], (_, __, [statements]) => {
    const all = listOf(statements as object[]);
    const { attributes } = query(
      all
        .slice(0, 20)
        .map((each) => read(each, "statement"))
        .join("\n; "),
    );
    const batch = {
      "db.operation.name": "batch",
      "db.query.summary": "batch",
      "db.operation.batch.size": all.length,
    };
    return { name: "batch", op: "db.query", attributes: { ...attributes, ...batch } };
  });
}

function traceKv(binding: object): void {
  traceMethods(
    binding,
    ["get", "getWithMetadata", "put", "delete", "list"],
    (method, self, [key]) => {
      const isGet = method.startsWith("get");
      const op = `cache.${isGet ? "get" : method.replace("delete", "remove")}`;
      return {
        name: op,
        op,
        attributes: {
          "sentry.origin": "auto.cache.cloudflare.kv",
          "cloudflare.binding": bindingNames.get(self),
          "cache.key": method === "list" ? undefined : [key].flat(),
        },
        onResult(span, result) {
          const value = method === "get" ? result : read(result, "value");
          if (isGet && typeof key === "string") span.setAttribute("cache.hit", value !== null);
        },
      };
    },
  );
}

function traceBucket(binding: object): void {
  const methods = ["head", "get", "put", "delete", "list", "createMultipartUpload"];
  traceMethods(binding, methods, (method, self, [key]) => ({
    name: `r2_${method}`,
    op: `object.${method}`,
    attributes: {
      "sentry.origin": "auto.faas.cloudflare.r2",
      "cloudflare.r2.bucket": bindingNames.get(self),
      "cloudflare.r2.request.key": method === "list" ? undefined : key,
    },
  }));
}

function traceQueue(binding: object): void {
  traceMethods(binding, ["send", "sendBatch"], (method, self, [messages]) => ({
    name: `send ${bindingNames.get(self)}`,
    op: "queue.publish",
    attributes: {
      "sentry.origin": "auto.faas.cloudflare.queue",
      "messaging.system": "cloudflare",
      "messaging.destination.name": bindingNames.get(self),
      "messaging.batch.message_count":
        method === "sendBatch" ? read(messages, "length") : undefined,
    },
  }));
}

function traceStorage(storage: Fields): void {
  const origin = "auto.db.cloudflare.durable_object";
  const describe =
    (prefix: string) =>
    (method: string): Operation => ({
      name: `durable_object_storage_${prefix}${method}`,
      op: "db",
      attributes: { "sentry.origin": origin, "db.operation.name": method },
    });
  const methods = ["get", "put", "delete", "list"];
  traceMethods(
    storage,
    [...methods, "deleteAll", "getAlarm", "setAlarm", "deleteAlarm"],
    describe(""),
  );
  traceMethods(storage.kv as object, methods, describe("kv_"));
  traceMethods(storage.sql as object, ["exec"], (_, __, [sql]) =>
    describeQuery(sql, "cloudflare-durable-object-sql", `${origin}_sql`),
  );
}
