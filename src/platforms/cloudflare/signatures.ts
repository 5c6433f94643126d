// The wrappers' types, for any kind of options. Each takes Kinglet's type arguments, and then those
// of `@sentry/cloudflare`.

import type { WaitUntilContext } from "../../kernel/options.js";
import type { Eventually, OptionsCallback } from "../../wrapper/types.js";
import type { PlatformClass } from "./classes.js";
import type { ExportedHandlers, Handlers } from "./types.js";

export interface PagesContext<Env> extends WaitUntilContext {
  request: object;
  env: Env;
  next(): Promise<Response>;
}

/** Where only `Env` was named, the result still has the types that the runtime asks for. */
type Wrapped<Worker, Env, Message, Metadata = unknown> = [
  Handlers<Env, Message, Metadata>,
  keyof Handlers<Env>,
] extends [Worker, keyof Worker]
  ? ExportedHandlers<Env, Message, Metadata>
  : Worker;

/** `Given` is all that the options callback may return. */
export type HandlersWrapper<Given> = <
  Env = Cloudflare.Env,
  Message = unknown,
  Worker extends Handlers<Env, Message> = Handlers<Env, Message>,
>(
  options: (env: Env) => Given,
  worker: Worker & Handlers<Env, Message>,
) => Wrapped<Worker, Env, Message>;

export type WorkerWrapper<Options> = HandlersWrapper<Eventually<Options>> & OtherWrappers<Options>;

interface OtherWrappers<Options> {
  <Env = Cloudflare.Env, Class = PlatformClass<Env>>(
    options: OptionsCallback<Env, Options>,
    entrypoint: Class & PlatformClass<Env>,
  ): Class;
  <
    Env = Cloudflare.Env,
    Message = unknown,
    Metadata = unknown,
    Worker extends object = Handlers<Env, Message, Metadata>,
    _Options = unknown,
  >(
    options: OptionsCallback<Env, Options>,
    worker: Worker,
  ): Wrapped<Worker, Env, Message, Metadata>;
}

export interface DurableObjectWrapper<Options> {
  <Env = Cloudflare.Env, Class = PlatformClass<Env>>(
    options: OptionsCallback<Env, Options>,
    DurableObjectClass: Class & PlatformClass<Env>,
  ): Class;
  <
    Env = Cloudflare.Env,
    Instance = object,
    Class = new (
      state: never,
      env: Env,
    ) => Instance,
    _Options = unknown,
  >(
    options: OptionsCallback<Env, Options>,
    DurableObjectClass: Class & PlatformClass,
  ): Class;
}

export interface WorkflowWrapper<Options> {
  <Env = Cloudflare.Env, Class = PlatformClass<Env>>(
    options: OptionsCallback<Env, Options>,
    WorkflowClass: Class & PlatformClass<Env>,
  ): Class;
  <
    Env = Cloudflare.Env,
    _Payload = unknown,
    Instance = object,
    Class = new (
      context: never,
      env: Env,
    ) => Instance,
    _Options = unknown,
  >(
    options: OptionsCallback<Env, Options>,
    WorkflowClass: Class & PlatformClass,
  ): Class;
}

export interface PagesPlugin<Options> {
  <
    Env = Cloudflare.Env,
    _Params = string,
    _Data = unknown,
    _PluginParams = unknown,
    _Options = unknown,
  >(
    options: Options | OptionsCallback<PagesContext<Env>, Options>,
  ): (context: PagesContext<Env>) => Promise<Response>;
  <Context extends PagesContext<unknown>>(
    options: OptionsCallback<Context, Options>,
  ): (context: Context) => Promise<Response>;
}
