// Structural stand-ins for Cloudflare's types, so that ours need no other package.

import type { WaitUntilContext } from "../../core/client/options.js";

declare global {
  namespace Cloudflare {
    /** `wrangler types` merges the Worker's bindings into this. */
    interface Env {}
  }
  /** Declared in full by Cloudflare's types, where they are installed. */
  interface ExecutionContext {}
  interface ScheduledController {}
  interface MessageBatch<Body = unknown> {}
  interface ForwardableEmailMessage {}
  interface TraceItem {}
}

type Ctx = ExecutionContext & WaitUntilContext;

/** Gives the parameters of handlers written in place their types. */
export interface Handlers<Env, Message = unknown> {
  fetch?(request: Request, env: Env, ctx: Ctx): unknown;
  scheduled?(controller: ScheduledController, env: Env, ctx: Ctx): unknown;
  queue?(batch: MessageBatch<Message>, env: Env, ctx: Ctx): unknown;
  email?(message: ForwardableEmailMessage, env: Env, ctx: Ctx): unknown;
  tail?(items: TraceItem[], env: Env, ctx: Ctx): unknown;
}
