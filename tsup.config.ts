import { globSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";

// Once for all the builds, which run side by side.
rmSync("dist", { recursive: true, force: true });

const BUNDLED = [
  "@babel/parser",
  "dotenv",
  "fflate",
  "ini",
  "jsonc-parser",
  "smol-toml",
  "@jridgewell/resolve-uri",
  "@jridgewell/sourcemap-codec",
  "@jridgewell/trace-mapping",
];
const notices = BUNDLED.map((name) => {
  const [license = ""] = globSync(`node_modules/${name}/LICENSE*`);
  return `/*! ${name}\n\n${readFileSync(license, "utf8")}*/`;
});

/** These carry their libraries, so that the package depends on nothing. */
const TOOLS = ["src/tools/cli/**", "src/tools/vite/**", "src/entries/vite.ts"];
const MODULES = ["src/**/*.ts", ...TOOLS.map((pattern) => `!${pattern}`)];

export default defineConfig([
  {
    // One module for each source file, so that a bundler drops whole files and a stack stays readable.
    entry: MODULES,
    bundle: false,
    format: "esm",
    target: "es2023",
    platform: "neutral",
    removeNodeProtocol: false,
    silent: true,
  },
  {
    // Lambda and Vercel do not let `require` load an ES module.
    entry: [...MODULES, "!src/compat/**", "!src/entries/compat/**"],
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
    entry: { "cli/main": "src/tools/cli/main.ts", "entries/vite": "src/entries/vite.ts" },
    splitting: false,
    esbuildOptions: (options) => {
      options.mainFields = ["module", "main"];
    },
    // Some of the libraries are CommonJS.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    format: "esm",
    target: "node20",
    footer: { js: notices.join("\n") },
    removeNodeProtocol: false,
    silent: true,
  },
]);
