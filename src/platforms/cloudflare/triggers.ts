import type { Context } from "../../core/event/types.js";
import type { Facts } from "../../invocation/types.js";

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

export const MECHANISM_PREFIX = "auto.faas.cloudflare.";

/** What an event says about the call that it happened in. A method that is no handler is RPC. */
export function describeCall(handler: string, trigger: Trigger, className?: string): Facts {
  const inClass = className && `${className}.${handler}`;
  const cloudflare = { handler, entrypoint: className };
  // A request has no fixed name. Some servers would make an issue of each path.
  const facts = {
    transaction: inClass || (handler === "fetch" ? undefined : handler),
    contexts: { cloudflare },
  };
  try {
    const [name, details] = (handler === "fetch" ? readRequest : readJob)(trigger, handler);
    facts.transaction = name ?? facts.transaction;
    Object.assign(cloudflare, details);
  } catch {
    // Application code may call a method that bears a handler's name with anything at all.
  }
  return facts;
}

type Reading = [name?: string, details?: Context];

function readRequest({ cf, headers }: Trigger): Reading {
  return [undefined, { colo: cf?.colo, ray_id: headers.get("cf-ray") ?? undefined }];
}

function readJob(trigger: Trigger, handler: string): Reading {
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
