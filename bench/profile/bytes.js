import { build } from "esbuild";

/** The minified bytes that each folder of the package adds to a Worker, with Wrangler's settings. */
export async function bytesByFolder(source) {
  const { metafile } = await build({
    stdin: { contents: source, resolveDir: "." },
    bundle: true,
    write: false,
    format: "esm",
    minify: true,
    keepNames: true,
    external: ["node:*"],
    metafile: true,
  });
  const bytes = {};
  const [{ inputs }] = Object.values(metafile.outputs);
  for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
    const folder = /^dist\/(\w+)\//.exec(path)?.[1];
    if (folder && bytesInOutput) bytes[folder] = (bytes[folder] ?? 0) + bytesInOutput;
  }
  return bytes;
}
