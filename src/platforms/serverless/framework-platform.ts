import type { Options } from "../../kernel/options.js";
import { read } from "../../support/read.js";
import { resolveOptions } from "../../wrapper/options.js";
import type { Platform } from "../../wrapper/types.js";
import { nodeRequests } from "./serving.js";
import { drainBehind, keeperOf, openSession } from "./session.js";
import { variable } from "./variables.js";

/** For a framework's hooks on any host but Cloudflare. Their options are laid over those of `init`. */
export function serverlessPlatform(): Platform {
  // From now on, so that the first request is counted too.
  nodeRequests();
  return ({ options: callback, env, context: given }, request) => {
    const context = keeperOf([given], request);
    const source = { options: () => callback(withVariables(env) as never), env, context };
    const options = (): Options | Promise<Options> => resolveOptions(source, request);
    const session = openSession({ request, context }, { options, env });
    return { scope: session.scope, finish: () => drainBehind(context, session) };
  };
}

/** Here a framework's `env` holds the server or the socket, and the variables are the process's. */
function withVariables(env: unknown): object {
  return new Proxy(
    {},
    {
      get: (_, name) =>
        typeof name === "string" ? (read(env, name) ?? variable(name)) : undefined,
    },
  );
}
