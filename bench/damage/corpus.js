// Texts and payloads that others wrote, read from the packages that the tests install.

import { globSync, readFileSync } from "node:fs";

const LIBRARIES = "test/libraries/node_modules";
const THROWN_TEXT = /(?:Error|\.error|\.warn)\(\s*(["'`])((?:\\.|(?!\1)[^\\\n]){8,300})\1(\s*\+)?/g;
const HOLE = /\$\{[^{}]*\}/g;

/** What a library may put into a message, and none of it a secret. */
const REASONS = [
  "429",
  "Unauthorized",
  "invalid_grant",
  "ECONNRESET",
  "request timed out",
  "orders",
];

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const pathsOf = (pattern) => globSync(pattern).sort();

/** Each distinct text that is given to an error's constructor or logged as one, with a reason in each of its holes. */
export function errorMessages() {
  const templates = new Set();
  for (const path of pathsOf("{.,test/libraries,test/peers}/node_modules/**/*.{js,mjs,cjs}")) {
    if (path.includes("/kinglet/")) continue;
    let source = "";
    try {
      source = readFileSync(path, "utf8");
    } catch {
      // Some packages have a name that ends in ".js".
    }
    for (const [, , text, isContinued] of source.matchAll(THROWN_TEXT))
      templates.add(
        text.replace(HOLE, "\0").replace(/\\(["'`])/g, "$1") + (isContinued ? "\0" : ""),
      );
  }
  return [...templates].map((template) =>
    template.replaceAll("\0", (_, at) => REASONS[(template.length + at) % REASONS.length]),
  );
}

/** GitHub's webhooks and API answers, and the events of AWS Lambda. */
export function examplePayloads() {
  return [
    ...readJson(`${LIBRARIES}/@octokit/webhooks-examples/api.github.com/index.json`).flatMap(
      ({ examples }) => examples,
    ),
    ...pathsOf(`${LIBRARIES}/@octokit/fixtures/scenarios/*/*/normalized-fixture.json`).flatMap(
      readJson,
    ),
    ...pathsOf(`${LIBRARIES}/@serverless/event-mocks/dist/events/aws/*.json`).map(readJson),
  ];
}
