// Structural stand-ins for Cloudflare's types, so that ours need no other package.

import type { WaitUntilContext } from "../../kernel/options.js";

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
  interface IncomingRequestCfPropertiesBase {}
  interface IncomingRequestCfPropertiesBotManagementEnterprise {}
  interface IncomingRequestCfPropertiesGeographicInformation {}
  interface IncomingRequestCfPropertiesCloudflareAccessOrApiShield {}
}

type Ctx = ExecutionContext & WaitUntilContext;

type IncomingRequest<Metadata> = Request & {
  cf?: IncomingRequestCfPropertiesBase &
    IncomingRequestCfPropertiesBotManagementEnterprise &
    IncomingRequestCfPropertiesGeographicInformation &
    IncomingRequestCfPropertiesCloudflareAccessOrApiShield & { hostMetadata?: Metadata };
};

/** Gives the parameters of handlers written in place their types. */
export interface Handlers<
  Env,
  Message = unknown,
  Metadata = unknown,
  Answer = unknown,
  Done = unknown,
> {
  fetch?(request: IncomingRequest<Metadata>, env: Env, ctx: Ctx): Answer;
  scheduled?(controller: ScheduledController, env: Env, ctx: Ctx): Done;
  queue?(batch: MessageBatch<Message>, env: Env, ctx: Ctx): Done;
  email?(message: ForwardableEmailMessage, env: Env, ctx: Ctx): Done;
  tail?(items: TraceItem[], env: Env, ctx: Ctx): Done;
}

/** What Cloudflare's `ExportedHandler` takes. Its `fetch` may be called with any request. */
export type ExportedHandlers<Env, Message, Metadata> = Omit<
  Handlers<Env, Message, Metadata, never, void | Promise<void>>,
  "fetch"
> & { fetch?(request: Request, env: Env, ctx: Ctx): Response | Promise<Response> };
