import { readFileSync, rmSync } from "node:fs";
import { defineConfig } from "tsup";

// Once for both builds, which run side by side.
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
    // The command carries its libraries, so that the package depends on nothing.
    entry: { "cli/main": "src/tools/cli/main.ts" },
    format: "esm",
    target: "node20",
    footer: { js: notices.join("\n") },
    removeNodeProtocol: false,
    silent: true,
  },
]);
