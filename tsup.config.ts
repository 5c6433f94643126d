import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";

// Once for all the builds, which run side by side.
rmSync("dist", { recursive: true, force: true });

const BUNDLED = [
  "fflate",
  "@jridgewell/resolve-uri",
  "@jridgewell/sourcemap-codec",
  "@jridgewell/trace-mapping",
];
const notices = BUNDLED.map(
  (name) => `/*! ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}*/`,
);

export default defineConfig([
  {
    // One module for each source file, so that a bundler drops whole files and a stack stays readable.
    entry: ["src/**/*.ts", "!src/tools/cli/**"],
    bundle: false,
    format: "esm",
    target: "es2023",
    platform: "neutral",
    removeNodeProtocol: false,
    silent: true,
  },
  {
    // Lambda and Vercel do not let `require` load an ES module.
    entry: ["src/**/*.ts", "!src/tools/cli/**", "!src/compat/**", "!src/entries/compat/**"],
    outDir: "dist/cjs",
    outExtension: () => ({ js: ".js" }),
    bundle: false,
    format: "cjs",
    target: "es2023",
    removeNodeProtocol: false,
    silent: true,
    onSuccess: async () =>
      writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n'),
  },
  {
    // The command carries its libraries, so that the package depends on nothing.
    entry: { "cli/main": "src/tools/cli/main.ts" },
    format: "esm",
    target: "node20",
    footer: { js: notices.join("\n") },
    removeNodeProtocol: false,
    silent: true,
  },
]);
