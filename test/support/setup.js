import * as fc from "fast-check";

fc.configureGlobal({ seed: 20261220, numRuns: 200 });

// Nothing from the developer's own shell may send a test's data anywhere.
for (const name of Object.keys(process.env)) {
  if (/^(SENTRY_|GLITCHREPLAY_|CLOUDFLARE_)|_SHA$/.test(name)) delete process.env[name];
}
Object.assign(process.env, {
  WRANGLER_SEND_METRICS: "false",
  WRANGLER_HIDE_BANNER: "true",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  SENTRY_DISABLE_UPDATE_CHECK: "1",
  SENTRY_CLI_NO_TELEMETRY: "1",
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
});
