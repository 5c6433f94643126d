import { encodedMap, FlattenMap } from "@jridgewell/trace-mapping";
import { decodeText } from "../files.js";

export interface SourceMap {
  version: 3;
  mappings: string;
  names: string[];
  sources: (string | null)[];
  sourcesContent?: (string | null)[];
  debugId?: string;
  debug_id?: string;
  [extension: string]: unknown;
}

export const UUID = "[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}";

/** The limit of the upload by DSN. */
export const MAX_MAP_BYTES = 10 * 1024 * 1024;

/** Some servers put this line before JSON to stop it from being run as a script. */
const GUARD_LINE = /^\)\]\}.*\r?\n/;

/** Parses a source map. An indexed one is flattened, so that nothing else need know of them. */
export function parseSourceMap(bytes: Uint8Array, validate?: (map: unknown) => void): SourceMap {
  const map = JSON.parse(decodeText(bytes).replace(GUARD_LINE, ""));
  validate?.(map);
  if (Array.isArray(map?.sections)) {
    const { sections, ...rest } = map;
    return { ...rest, ...encodedMap(new FlattenMap(map)) };
  }
  if (typeof map?.mappings !== "string" || !Array.isArray(map.sources)) {
    throw new Error('it has no "mappings" and "sources"');
  }
  return { ...map, names: map.names ?? [] };
}

/** Sentry prefers the older spelling where a map has both. */
export function debugIdOf(map: SourceMap): string | undefined {
  return map.debug_id ?? map.debugId;
}

/** The name under which a script's map is uploaded and stored: its base name and `.map`. */
export function mapNameOf(script: string): string {
  return `${script
    .replace(/[?#].*/s, "")
    .split(/[/\\]/)
    .at(-1)}.map`;
}
