import type { Integration, Redactor } from "../../parts/options.js";
import { isSecretName } from "../../privacy/names.js";
import { nodeProcess } from "../../support/builtin.js";
import { read } from "../../support/read.js";
import { redactorOf } from "./redact-secrets.js";

/** A shorter value, such as `true` or `3600`, would match ordinary text. */
const SHORTEST_SECRET = 8;

/**
 * Removes the values of the variables that have a secret's name, wherever they appear, after every
 * other hook. Pass a Worker's `env`; elsewhere it reads `process.env`.
 */
export function envSecretsIntegration(env?: object): Integration {
  let redact: Redactor["redact"] | undefined;
  const integration: Integration & Redactor = {
    name: "EnvSecrets",
    processEvent: (event) => event,
    redact(item) {
      // Made on first use, because wrappers build their options for each request.
      redact ??= redactorOf(secretsIn(env ?? nodeProcess()?.env ?? {}));
      return redact(item);
    },
  };
  return integration;
}

function secretsIn(env: object): string[] {
  return Object.keys(env)
    .flatMap((name) => {
      const value = read(env, name);
      // A binding is never looked into: reading an RPC stub can start a call.
      if (typeof value !== "string") return [];
      // The shell's PWD and OLDPWD are folders.
      const isSecret = (isSecretName(name) && !/^(?:OLD)?PWD$/.test(name)) || /webhook/i.test(name);
      return isSecret ? value : (/^[\w+]+:\/\/[^:/]*:(.+)@/.exec(value)?.[1] ?? []);
    })
    .filter((value) => value.length >= SHORTEST_SECRET);
}
