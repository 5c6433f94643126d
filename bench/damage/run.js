// How much harmless text the scrubbers replace. docs/privacy.md has the method.
//
//   node bench/damage/run.js [--list] [folder of a build]

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { errorMessages, examplePayloads } from "./corpus.js";

const FILTERED = "[Filtered]";

/** The fields of the payloads that do hold a secret (model-labelled). */
const SECRET_FIELD =
  /^(?:authorization|secret|token|(?:apiA|a)ccessToken|consentToken|sessionId|Signature|temp_clone_token)$/;

const { values, positionals } = parseArgs({
  options: { list: { type: "boolean" } },
  allowPositionals: true,
});
const [build = "dist"] = positionals;

async function senderOf(entry) {
  const { createClient } = await import(pathToFileURL(resolve(build, "entries", entry)));
  let sent;
  const fetch = async (_, { body }) => {
    sent = JSON.parse(body.split("\n")[2]);
    return new Response();
  };
  const client = createClient({ dsn: "https://key@ingest.test/1", fetch });
  return async (extra) => {
    await client.captureMessage("sample", { extra });
    return sent.extra;
  };
}

/** An object's own texts and numbers, then those of each object in it, so that no limit cuts any. */
function flatObjectsIn(value) {
  const entries = Object.entries(value);
  const isNested = ([, child]) => child && typeof child === "object";
  const own = entries.filter((entry) => !isNested(entry));
  return [
    Array.isArray(value) ? own.map(([, item]) => item) : Object.fromEntries(own),
    ...entries.filter(isNested).flatMap(([key, child]) => [{ [key]: {} }, ...flatObjectsIn(child)]),
  ];
}

async function checkPayload(send, payload) {
  const [damaged, leaked] = [[], []];
  for (const part of flatObjectsIn(payload)) {
    const { part: sent } = await send({ part });
    for (const [key, value] of Object.entries(part)) {
      const isReplaced = `${sent[key]}`.includes(FILTERED);
      const isSecret =
        typeof value === "string" &&
        value &&
        (SECRET_FIELD.test(key) || value.includes("X-Amz-Signature="));
      if (isReplaced !== !!isSecret)
        (isSecret ? leaked : damaged).push(JSON.stringify({ [key]: value }));
    }
  }
  return { damaged, leaked };
}

const [messages, payloads] = [errorMessages(), examplePayloads()];
for (const [preset, entry] of Object.entries({ full: "index.js", tiny: "tiny/index.js" })) {
  const send = await senderOf(entry);
  const texts = [];
  for (const message of messages) {
    const { text } = await send({ text: message });
    if (text.includes(FILTERED))
      texts.push(`${JSON.stringify(message)}\n  ${JSON.stringify(text)}`);
  }
  const results = [];
  for (const payload of payloads) results.push(await checkPayload(send, payload));
  const count = (kind) => results.filter((result) => result[kind].length).length;
  console.log(
    `${preset}: damaged ${texts.length} of ${messages.length} messages and ${count("damaged")} of ${payloads.length} payloads, leaked from ${count("leaked")}`,
  );
  const fields = new Set(results.flatMap(({ damaged, leaked }) => [...damaged, ...leaked]));
  if (values.list) for (const line of [...texts, ...fields]) console.log(`  ${line}`);
}
