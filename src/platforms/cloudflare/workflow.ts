import type { Reporter } from "../../core/client/client.js";
import type { WaitUntilContext } from "../../core/client/types.js";
import { type Fields, read } from "../../core/support/read.js";
import { childScope, findScope, runInScope } from "../../invocation/current.js";
import { openScope } from "../../invocation/invoke.js";
import { prepareRuntime } from "./call.js";
import type { Method, PlatformClass } from "./classes.js";
import { type OptionsCallback, resolveOptions } from "./options.js";
import { LONGEST_WAIT_MS, reportUncaught } from "./report.js";
import { MECHANISM_PREFIX } from "./triggers.js";
import { watchWaitUntil } from "./wait-until.js";

interface StepContext {
  attempt?: number;
  config?: { retries?: { limit?: number } };
}

type Step = Record<string | symbol, Method>;

const MECHANISM = `${MECHANISM_PREFIX}workflow`;
const DEFAULT_RETRY_LIMIT = 5;

/** Reports a step when it has failed for good, and whatever else escapes from `run`. */
export function instrumentWorkflowWithSentry<Env = Cloudflare.Env, Class = PlatformClass<Env>>(
  options: OptionsCallback<Env>,
  WorkflowClass: Class & PlatformClass<Env>,
): Class {
  prepareRuntime();
  return new Proxy(WorkflowClass, {
    construct(Workflow, args, newTarget) {
      const instance = Reflect.construct(Workflow, args, newTarget) as { run: Method };
      const [context, env] = args as [WaitUntilContext, Env];
      const original = instance.run;
      const run = (event: Fields, step: Step, ...rest: unknown[]): Promise<unknown> => {
        const cloudflare = {
          handler: "workflow",
          workflow: event?.workflowName,
          instance_id: event?.instanceId,
        };
        const facts = { transaction: `${Workflow.name}.run`, contexts: { cloudflare } };
        const scope = openScope(resolveOptions(options, env, context), () => facts);
        watchWaitUntil(context);
        return runInScope(scope, () =>
          runWorkflow(scope, () =>
            original.call(instance, event, watchSteps(step, scope), ...rest),
          ),
        );
      };
      // The engine calls `run` over RPC, which sees prototype methods only.
      const overlay = Object.create(Object.getPrototypeOf(instance), {
        run: { value: run, writable: true, configurable: true },
      });
      return Object.setPrototypeOf(instance, overlay);
    },
  });
}

async function runWorkflow(scope: Reporter, run: () => unknown): Promise<unknown> {
  try {
    return await run();
  } catch (error) {
    report(scope, error);
    throw error;
  } finally {
    // The engine may be shut down as soon as `run` ends, and no caller is waiting.
    await scope.flush(LONGEST_WAIT_MS);
  }
}

function watchSteps(step: Step, root: Reporter): Step {
  return new Proxy(step, {
    get(_, key) {
      if (key === "do") return (...args: unknown[]) => doStep(step, findScope() ?? root, args);
      const value = step[key];
      return typeof value === "function" ? (...args: unknown[]) => step[key]?.(...args) : value;
    },
  });
}

async function doStep(step: Step, parent: Reporter, args: unknown[]): Promise<unknown> {
  // The configuration before the callback and the rollback options after it are both optional.
  const position = args.findIndex((arg) => typeof arg === "function");
  const callback = args[position] as Method;
  let lastAttempt: Reporter | undefined;
  let isReported = false;

  const attempt = (...stepArgs: unknown[]): Promise<unknown> => {
    const context = stepArgs[0] as StepContext | undefined;
    const scope = childScope(parent).setContext("workflow_step", {
      name: args[0],
      attempt: context?.attempt,
    });
    lastAttempt = scope;
    // The engine calls back over RPC, which carries no async context.
    return runInScope(scope, async () => {
      try {
        return await callback(...stepArgs);
      } catch (error) {
        if (!isReported && isFinal(error, context)) {
          isReported = true;
          report(scope, error);
          // A final failure may end the instance before `run` hears of it.
          await scope.flush(LONGEST_WAIT_MS);
        }
        throw error;
      }
    });
  };

  try {
    return await step.do?.(...args.map((arg, index) => (index === position ? attempt : arg)));
  } catch (copy) {
    // The engine rejects with a copy of the step's error, or with one of its own, as on a timeout.
    if (isReported) markAsReported(parent, copy);
    else if (lastAttempt) report(lastAttempt, copy);
    throw copy;
  }
}

function isFinal(error: unknown, context?: StepContext): boolean {
  const isNonRetryable = ["name", "message"].some((key) =>
    textOf(error, key).startsWith("NonRetryableError"),
  );
  const limit = context?.config?.retries?.limit ?? DEFAULT_RETRY_LIMIT;
  return isNonRetryable || (context?.attempt ?? 0) > limit;
}

function markAsReported(scope: Reporter, error: unknown): void {
  scope.invocation.captured?.set(error, scope.lastEventId() as string);
}

function report(scope: Reporter, error: unknown): void {
  // This is how the engine pauses, restarts or terminates an instance.
  if (!textOf(error, "message").startsWith("Aborting engine:"))
    reportUncaught(scope, error, MECHANISM);
}

function textOf(error: unknown, key: string): string {
  const value = read(error, key);
  return typeof value === "string" ? value : "";
}
