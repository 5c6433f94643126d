import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { freePort } from "../support/files.js";
import { venv } from "./relay.js";

/** Starts a real Bugsink on loopback, by the recipe in docs/servers.md. */
export async function startBugsink(settings = "") {
  const cwd = mkdtempSync(join(tmpdir(), "bugsink-"));
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const run = (name, ...args) =>
    execFileSync(venv(name), args, { cwd, encoding: "utf8", stdio: "pipe" });

  run("bugsink-create-conf", "--template=local", "--host", "127.0.0.1", "--port", `${port}`);
  appendFileSync(
    join(cwd, "bugsink_conf.py"),
    `\nBUGSINK.update(PHONEHOME=False, INGEST_STORE_BASE_DIR=${JSON.stringify(join(cwd, "ingest"))}, ${settings})\n`,
  );
  run("bugsink-manage", "migrate");
  const [token] = /[\da-f]{40}/.exec(run("bugsink-manage", "create_auth_token"));
  const server = spawn(venv("bugsink-manage"), ["runserver", "--noreload", `127.0.0.1:${port}`], {
    cwd,
    stdio: "ignore",
  });
  const ended = once(server, "close");
  const stop = async () => {
    server.kill();
    await ended;
    rmSync(cwd, { recursive: true, force: true });
  };

  async function api(path, body) {
    const response = await fetch(`${origin}/api/canonical/0/${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${path}: ${response.status} ${text}`);
    return response.headers.get("content-type").includes("json") ? JSON.parse(text) : text;
  }

  let team;
  try {
    const isReady = () =>
      fetch(`${origin}/health/ready`).then(
        ({ ok }) => ok,
        () => false,
      );
    await vi.waitUntil(isReady, { timeout: 60_000, interval: 200 });
    team = await api("teams/", { name: "Shop" });
  } catch (error) {
    await stop();
    throw error;
  }

  let projectCount = 0;
  async function createProject(grouping) {
    const { id } = await api("projects/", { team: team.id, name: `Shop ${++projectCount}` });
    if (grouping) {
      const update = `from projects.models import Project; Project.objects.filter(id=${id}).update(grouping_mechanism="${grouping}")`;
      run("bugsink-manage", "shell", "-c", update);
    }
    const issues = async () => (await api(`issues/?project=${id}`)).results;
    return {
      ...(await api(`projects/${id}/`)),
      /** The count of events under each issue's title. Two issues with one title are two entries. */
      titles: async () =>
        (await issues())
          .map((issue) => [
            `${issue.calculated_type}: ${issue.calculated_value}`,
            issue.digested_event_count,
          ])
          .sort(),
      async onlyEvent() {
        const [issue] = await vi.waitUntil(async () => (await issues()).length && issues(), 20_000);
        const [{ id: eventId }] = (await api(`events/?issue=${issue.id}`)).results;
        return {
          data: (await api(`events/${eventId}/`)).data,
          stacktrace: await api(`events/${eventId}/stacktrace/`),
        };
      },
    };
  }
  return { origin, token, createProject, stop };
}
