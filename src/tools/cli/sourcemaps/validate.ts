// The libraries that read source maps make something of anything, so faults are looked for first.

import { decode } from "@jridgewell/sourcemap-codec";

type Json = Record<string, unknown>;

/** A number is some digits that say "go on", and one that does not. 32 bits take up to seven. */
const NUMBER = "(?:[g-z0-9+/]{0,6}[A-Za-f]|[g-z0-9+/]{6}g+A)";
const SEGMENT = new RegExp(`^(?:${NUMBER}(?:${NUMBER}{3,4})?)?$`);
const LARGEST = 2 ** 31 - 1;

/** Throws with the cause if this is no source map, plain or indexed. */
export function validateMap(map: unknown): void {
  if (!isObject(map)) throw new Error("it is no JSON object");
  if (map.sections === undefined) validatePlainMap(map);
  else validateSections(map.sections);
}

function validatePlainMap(map: Json): void {
  const { mappings, sources, names = [], sourcesContent, sourceRoot } = map;
  if (typeof mappings !== "string" || !Array.isArray(sources)) {
    throw new Error('it has no "mappings" and "sources"');
  }
  for (const [field, list] of Object.entries({ sources, names, sourcesContent })) {
    const isTexts = Array.isArray(list) && list.every((each) => typeof (each ?? "") === "string");
    if (list !== undefined && list !== null && !isTexts) {
      throw new Error(`"${field}" is not a list of strings`);
    }
  }
  if (typeof (sourceRoot ?? "") !== "string") throw new Error('"sourceRoot" is not a string');
  for (const field of ["debugId", "debug_id"]) {
    if (typeof (map[field] ?? "") !== "string") throw new Error(`"${field}" is not a string`);
  }
  validateMappings(mappings, sources.length, (names as unknown[] | null)?.length ?? 0);
}

function validateSections(sections: unknown): void {
  if (!Array.isArray(sections)) throw new Error('"sections" is not a list');
  for (const [index, section] of sections.entries()) {
    const { line, column } = section?.offset ?? {};
    try {
      if (![line, column].every((value) => Number.isInteger(value) && value >= 0)) {
        throw new Error('it has no "offset" with a line and a column');
      }
      if (!section.map) throw new Error('it has no "map"');
      validateMap(section.map);
    } catch (cause) {
      throw new Error(`section ${index + 1}`, { cause });
    }
  }
}

function validateMappings(mappings: string, sourceCount: number, nameCount: number): void {
  for (const [index, line] of mappings.split(";").entries()) {
    const malformed = line.split(",").find((segment) => !SEGMENT.test(segment));
    if (malformed) {
      throw new Error(`"mappings" is malformed for line ${index + 1}: ${malformed.slice(0, 20)}`);
    }
  }
  const limits = [LARGEST, sourceCount - 1, LARGEST, LARGEST, nameCount - 1];
  const fields = ["column", "source", "original line", "original column", "name"];
  for (const [index, segments] of decode(mappings).entries()) {
    for (const segment of segments) {
      const at = segment.findIndex(
        (value, field) => value < 0 || value > (limits[field] as number),
      );
      if (at >= 0)
        throw new Error(`"mappings" has a ${fields[at]} out of range for line ${index + 1}`);
    }
  }
}

function isObject(value: unknown): value is Json {
  return !!value && typeof value === "object" && !Array.isArray(value);
}
