import { transformSync } from "esbuild";

/** A minified script and its map, as files for `folderWith`. */
export function built(
  name,
  source = "export function total(price: string) {\n  throw new Error(price);\n}\n",
) {
  const { code, map } = transformSync(source, {
    loader: "ts",
    minify: true,
    sourcemap: true,
    sourcefile: "src/total.ts",
  });
  return {
    [name]: `${code}//# sourceMappingURL=${name.split("/").at(-1)}.map\n`,
    [`${name}.map`]: map,
  };
}

/** Posts an event with one frame, at the `throw` in the script that `built` makes by default. */
export function postFrame(inbox, filename, fields = {}) {
  const colno = built("a.js")["a.js"].indexOf("throw") + 1;
  const frames = [{ function: "total", filename, abs_path: filename, lineno: 1, colno }];
  return postItem(inbox, {
    exception: { values: [{ type: "Error", value: "boom", stacktrace: { frames } }] },
    ...fields,
  });
}

export function postItem({ origin }, payload, type = "event") {
  return fetch(`${origin}/api/1/envelope/`, {
    method: "POST",
    body: `{}\n{"type":"${type}"}\n${JSON.stringify(payload)}\n`,
  });
}

/** The items that an inbox with `--json` has printed. */
export const itemsIn = ({ output }) =>
  output.stdout
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
