import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { bin, run } from "../../support/files.js";

test.for(["test/entries/types/workers", "examples"])(
  "%s compiles against the published types",
  async (project) => {
    expect(await run(bin("tsc"), ["-p", project])).toMatchObject({ code: 0, stdout: "" });
  },
);

test("the published types have no `any` and import no package", () => {
  const files = globSync("dist/**/*.d.ts");
  expect(files.length).toBeGreaterThan(7);
  for (const file of files) {
    const code = readFileSync(file, "utf8").replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
    expect(code, file).not.toMatch(/\bany\b|(from |import\()"[^.]/);
  }
});
