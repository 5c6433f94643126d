import type { WaitUntilContext } from "../../kernel/options.js";
import { warn } from "../../support/warn.js";
import { LONGEST_WAIT_MS } from "../../wrapper/late-options.js";
import { openInvocation } from "../../wrapper/open.js";
import type { Platform, RequestSource } from "../../wrapper/types.js";
import { callOf, prepareRuntime } from "./call.js";
import { preloadWorkersModule, workersModule } from "./modules.js";

export function cloudflarePlatform(): Platform {
  prepareRuntime();
  preloadWorkersModule();
  return (given, request) => {
    const source = given.env && given.context ? given : completeFromModule(given);
    const scope = openInvocation(callOf(source, "fetch", request, request));
    if (!source.env && !scope.invocation.canSend() && scope.invocation.options.enabled !== false) {
      warn(
        "Reporting is off: the Worker's variables cannot be read here. Add the flag nodejs_compat",
      );
    }
    return { scope, finish: () => (source.context ? undefined : scope.flush(LONGEST_WAIT_MS)) };
  };
}

/** Some frameworks pass on neither `env` nor `ctx`. */
function completeFromModule({ options, env, context }: RequestSource): RequestSource {
  const workers: (Partial<WaitUntilContext> & { env?: unknown }) | undefined = workersModule();
  const waitUntil = workers?.waitUntil;
  return {
    options,
    env: env ?? workers?.env,
    context: context ?? (waitUntil && { waitUntil: (work) => waitUntil(work) }),
  };
}
