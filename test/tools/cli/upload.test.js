import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, startInbox } from "../../support/files.js";
import { answer } from "../../support/ingest.js";
import { built } from "./builds.js";
import { injected, startServer, TOKEN, upload } from "./upload-server.js";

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
