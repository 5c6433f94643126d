import type { Integration } from "../../parts/options.js";
import { isSecretName } from "../../privacy/names.js";
import { nodeProcess } from "../../support/builtin.js";
import { read } from "../../support/read.js";
import { removerOf } from "./redact-secrets.js";
import { createRedactor } from "./redactor.js";

/** A shorter value, such as `true` or `3600`, would match ordinary text. */
const SHORTEST_SECRET = 8;

/**
 * Removes the values of the variables that have a secret's name, wherever they appear, after every
 * other hook. Pass a Worker's `env`; elsewhere it reads `process.env`.
 */
export function envSecretsIntegration(env?: object): Integration {
  return createRedactor("EnvSecrets", () => ({
    text: removerOf(secretsIn(env ?? nodeProcess()?.env ?? {})),
  }));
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
