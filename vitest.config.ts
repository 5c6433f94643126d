import { globSync } from "node:fs";
import { dirname } from "node:path";
import { configDefaults, defineConfig } from "vitest/config";

/** A folder with a lock file of its own runs only through its npm script. */
const suite = process.env.KINGLET_SUITE;
const suites = globSync("test/*/{package-lock.json,requirements.txt}").map(
  (lock) => `${dirname(lock)}/**`,
);

export default defineConfig({
  test: {
    include: [`${suite ?? "test"}/**/*.test.js`],
    exclude: [...configDefaults.exclude, "**/{.tmp,.venv}/**", ...(suite ? [] : suites)],
    setupFiles: ["test/support/setup.js"],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    restoreMocks: true,
    unstubGlobals: true,
    unstubEnvs: true,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    // The built package runs as Node loads it, not as Vite would rewrite it.
    server: { deps: { external: [/\/dist\//] } },
  },
});
