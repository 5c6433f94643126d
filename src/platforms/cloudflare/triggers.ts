import type { Context } from "../../kernel/event/types.js";
import type { Facts } from "../../wrapper/types.js";

/** What the platform hands to one handler or another. Each reads only its own fields. */
export interface Trigger {
  headers: Headers;
  cf?: { colo?: string };
  cron: string;
  scheduledTime: number;
  queue: string;
  messages: { attempts: number }[];
  rawSize: number;
  length: number;
  retryCount: number;
}

export const HANDLERS = ["fetch", "scheduled", "queue", "email", "tail", "trace"];

export const MECHANISM_PREFIX = "auto.faas.cloudflare.";

/** What an event says about the call that it happened in. A method that is no handler is RPC. */
export function describeCall(handler: string, trigger: Trigger, className?: string): Facts {
  const cloudflare: Context = { handler, entrypoint: className };
  // A request has no fixed name. Some servers would make an issue of each path.
  const fixedName = handler === "fetch" ? undefined : handler;
  let name: string | undefined;
  try {
    if (fixedName) name = describeJob(cloudflare, handler, trigger);
    else {
      cloudflare.colo = trigger.cf?.colo;
      cloudflare.ray_id = trigger.headers.get("cf-ray") ?? undefined;
    }
  } catch {
    // Application code may call a method that bears a handler's name with anything at all.
  }
  return {
    transaction: name ?? (className ? `${className}.${handler}` : fixedName),
    contexts: { cloudflare },
  };
}

/** Adds what the trigger tells to the context. Returns the job's name, if that tells one. */
function describeJob(context: Context, handler: string, trigger: Trigger): string | undefined {
  const [name, details] = readJob(handler, trigger);
  Object.assign(context, details);
  return name;
}

function readJob(handler: string, trigger: Trigger): [name?: string, details?: Context] {
  switch (handler) {
    case "scheduled":
      return [
        `scheduled ${trigger.cron}`,
        { cron: trigger.cron, scheduled_time: trigger.scheduledTime },
      ];
    case "queue": {
      const { queue, messages } = trigger;
      const attempts = Math.max(...messages.map((message) => message.attempts));
      return [`queue ${queue}`, { queue, batch_size: messages.length, attempts }];
    }
    case "email":
      return [undefined, { size: trigger.rawSize }];
    case "tail":
    case "trace":
      return [undefined, { batch_size: trigger.length }];
    case "alarm":
      return [undefined, { retry_count: trigger.retryCount }];
  }
  return /^(constructor|connect|webSocket(Message|Close|Error))$/.test(handler)
    ? []
    : [undefined, { handler: "rpc", rpc_method: handler }];
}
