import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { bin, folderWith, kinglet, runOk, startInbox } from "../../support/files.js";
import { answer, serve } from "../../support/ingest.js";
import { built } from "./builds.js";

const TOKEN = "s3cret-token-0123456789";
const upload = (dir, flags, env) =>
  kinglet(["sourcemaps", "upload", "--dir", dir, "--release", "r1", ...flags], { env });

/** A chunk-upload server that behaves as GlitchTip does, or as Sentry does if it `asksForChunks`. */
async function startServer({
  script = [],
  chunkSize = 300,
  asksForChunks = false,
  state = "created",
} = {}) {
  const server = { calls: [], chunks: {} };
  server.origin = await serve(async ({ method, url, headers }, response, body) => {
    server.calls.push(`${method} ${url} ${headers.authorization}`);
    if (script.length) return script.shift()(response);
    const reply = (json) =>
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(json));
    if (method === "GET") {
      return reply({
        url: "/organizations/acme/chunk-upload/",
        chunkSize,
        chunksPerRequest: 1,
        maxRequestSize: 1e6,
        maxFileSize: 1e6,
        concurrency: 1,
        hashAlgorithm: "sha1",
        compression: ["gzip"],
        accept: ["artifact_bundles", "artifact_bundles_v2"],
      });
    }
    if (url.endsWith("chunk-upload/")) {
      const part = (await new Response(body, { headers }).formData()).get("file_gzip");
      server.chunks[part.name] = gunzipSync(await part.arrayBuffer());
      return reply({});
    }
    server.assembly = JSON.parse(body);
    const missingChunks = asksForChunks
      ? server.assembly.chunks.filter((name) => !server.chunks[name])
      : [];
    reply({
      state: missingChunks.length ? "not_found" : state,
      missingChunks,
      detail: state === "error" ? "bad zip" : null,
    });
  });
  server.env = {
    SENTRY_AUTH_TOKEN: TOKEN,
    SENTRY_URL: server.origin,
    SENTRY_ORG: "acme",
    SENTRY_PROJECT: "shop",
  };
  server.bundle = () => Buffer.concat(server.assembly.chunks.map((name) => server.chunks[name]));
  return server;
}

async function injected(files = built("lib/a.js")) {
  const dir = folderWith(files);
  await kinglet(["sourcemaps", "inject", "--dir", dir]);
  return dir;
}

describe("with a token", () => {
  test("all chunks go first, and one assembly follows", async () => {
    const server = await startServer();
    const { code, stdout, stderr } = await upload(await injected(), [], server.env);
    expect([code, stderr]).toEqual([0, ""]);
    expect(stdout).toContain("Uploaded 1 source map to acme/shop");
    const { chunks } = server.assembly;
    expect(chunks.length).toBeGreaterThan(1);
    expect(server.assembly).toEqual({
      checksum: expect.stringMatching(/^[\da-f]{40}$/),
      chunks,
      projects: ["shop"],
      version: "r1",
    });
    const call = (method, path) => `${method} /api/0/organizations/acme/${path}/ Bearer ${TOKEN}`;
    expect(server.calls).toEqual([
      call("GET", "chunk-upload"),
      ...chunks.map(() => call("POST", "chunk-upload")),
      call("POST", "artifactbundle/assemble"),
    ]);
  });

  test("the bundle has the layout and the manifest of sentry-cli's", async () => {
    const dir = await injected({ ...built("lib/a.js"), ...built("b.mjs", "throw 2") });
    const [ours, theirs] = [
      await startServer(),
      await startServer({ asksForChunks: true, state: "ok", chunkSize: 1e5 }),
    ];
    await upload(dir, ["--dist", "7"], ours.env);
    await runOk(
      bin("sentry-cli"),
      ["sourcemaps", "upload", "--release", "r1", "--dist", "7", dir],
      { env: theirs.env },
    );
    const layout = (bundle) => {
      const files = unzipSync(bundle);
      const { debug_id, ...manifest } = JSON.parse(strFromU8(files["manifest.json"]));
      const script = strFromU8(files["files/_/_/lib/a.js"]);
      return {
        prefix: bundle.subarray(0, 12),
        names: Object.keys(files).sort(),
        manifest,
        idLength: debug_id.length,
        script,
      };
    };
    expect(layout(ours.bundle())).toEqual(layout(theirs.bundle()));
  });

  test("an organization token names its own server", async () => {
    const server = await startServer();
    const claims = Buffer.from(JSON.stringify({ org: "acme", url: server.origin })).toString(
      "base64",
    );
    expect(
      (
        await upload(await injected(), ["--project", "shop"], {
          SENTRY_AUTH_TOKEN: `sntrys_${claims}_secret\n`,
        })
      ).code,
    ).toBe(0);
    expect(server.assembly.projects).toEqual(["shop"]);
  });

  test("transient failures are retried", async () => {
    const server = await startServer({ script: [answer.reset, answer.status(503)] });
    const { code, stderr } = await upload(await injected(), [], server.env);
    expect([code, stderr.match(/retrying/g).length]).toEqual([0, 2]);
  });

  test.each([
    [
      "HTTP 401",
      () => ({ script: [(response) => response.writeHead(401).end(`bad token ${TOKEN}`)] }),
    ],
    ["redirects to /login", () => ({ script: [answer.status(302, { location: "/login" })] })],
    ["did not answer with JSON", () => ({ script: [(response) => response.end("<html>")] })],
    ["bad zip", () => ({ state: "error" })],
  ])(
    "a failure says %j, never the token, and only warns under --best-effort",
    async (cause, behaviour) => {
      const dir = await injected();
      for (const [flags, code, label] of [
        [[], 1, "error"],
        [["--best-effort"], 0, "warning"],
      ]) {
        const result = await upload(dir, flags, (await startServer(behaviour())).env);
        expect(result).toMatchObject({
          code,
          stderr: expect.stringMatching(new RegExp(`^${label}: .*${cause}`)),
        });
        expect(result.stdout + result.stderr).not.toContain(TOKEN);
      }
    },
  );

  test("--dry-run sends nothing, and a missing setting is named", async () => {
    const [server, dir] = [await startServer(), await injected()];
    expect((await upload(dir, ["--dry-run"], server.env)).stdout).toContain(
      "Would upload 1 source map",
    );
    expect(await upload(dir, [], { ...server.env, SENTRY_PROJECT: "" })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("SENTRY_PROJECT"),
    });
    expect(server.calls).toEqual([]);
  });
});

describe("with a DSN alone", () => {
  test.for(["SENTRY_DSN", "GLITCHREPLAY_DSN"])(
    "from %s, maps are kept by release and base name, and overwritten",
    async (variable) => {
      const inbox = await startInbox();
      await upload(folderWith(built("lib/a.js")), [], { [variable]: inbox.dsn });
      const { stdout } = await upload(folderWith(built("lib/a.js", "throw 'second'")), [], {
        [variable]: inbox.dsn,
      });
      expect(stdout).toContain("Uploaded 1 source map for release r1");
      expect(JSON.parse(readFileSync(join(inbox.dir, "1/r1/a.js.map"))).sourcesContent).toEqual([
        "throw 'second'",
      ]);
    },
  );

  test("what will not resolve is warned of, and the rest is uploaded", async () => {
    const inbox = await startInbox();
    const map = (fields) =>
      JSON.stringify({ version: 3, sources: ["a.ts"], mappings: "AAAA", ...fields });
    const dir = folderWith({
      ...built("one/index.js"),
      ...built("two/index.js"),
      "bare.js": "1",
      "inline.js": "1\n//# sourceMappingURL=data:application/json;base64,e30=",
      "hollow.js.map": map(),
      "huge.js.map": map({ sourcesContent: ["x".repeat(11e6)] }),
      "style.css.map": "not read",
    });
    const { code, stdout, stderr } = await upload(dir, ["--dsn", inbox.dsn]);
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining("Uploaded 3 source maps for release r1; skipped 1"),
    ]);
    for (const warning of [
      "bare.js has no source map",
      "inline.js has an inline",
      "hollow.js.map has no sources",
      "huge.js.map is skipped",
      "one/index.js and two/index.js share",
    ]) {
      expect(stderr).toContain(warning);
    }
    expect(readdirSync(join(inbox.dir, "1/r1")).sort()).toEqual(["hollow.js.map", "index.js.map"]);
  });

  test.each([
    [built("a.js"), [], "nowhere to upload to"],
    [built("a.js"), ["--dsn", "http://127.0.0.1/1"], "public key"],
    [{ "a.js": "1" }, [], "no source maps in"],
  ])("bad input names its cause (%#)", async (files, flags, cause) => {
    expect(await upload(folderWith(files), flags)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
  });
});
