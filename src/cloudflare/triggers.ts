import type { Facts } from "../context/invoke.js";
import type { Context } from "../event/types.js";

/** What the platform hands to one handler or another. Each reads only its own fields. */
export interface Trigger {
  method: string;
  url: string;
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
  const [name, details] = readTrigger(handler, trigger);
  return {
    transaction: name ?? (className ? `${className}.${handler}` : handler),
    contexts: { cloudflare: { handler, entrypoint: className, ...details } },
  };
}

function readTrigger(handler: string, trigger?: Trigger): [name?: string, details?: Context] {
  // Application code may call a method that bears a handler's name with anything at all.
  try {
    const given = trigger as Trigger;
    switch (handler) {
      case "fetch":
        return [
          `${given.method} ${/\/\/[^/]*([^?]*)/.exec(given.url)?.[1]}`,
          { colo: given.cf?.colo, ray_id: given.headers.get("cf-ray") ?? undefined },
        ];
      case "scheduled":
        return [
          `scheduled ${given.cron}`,
          { cron: given.cron, scheduled_time: given.scheduledTime },
        ];
      case "queue": {
        const { queue, messages } = given;
        const attempts = Math.max(...messages.map((message) => message.attempts));
        return [`queue ${queue}`, { queue, batch_size: messages.length, attempts }];
      }
      case "email":
        return [undefined, { size: given.rawSize }];
      case "tail":
      case "trace":
        return [undefined, { batch_size: given.length }];
      case "alarm":
        return [undefined, { retry_count: given.retryCount }];
    }
  } catch {
    return [];
  }
  return /^(constructor|webSocket(Message|Close|Error))$/.test(handler)
    ? []
    : [undefined, { handler: "rpc", rpc_method: handler }];
}
