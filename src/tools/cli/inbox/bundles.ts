import { posix } from "node:path";
import { checksumOf, type Manifest, openBundle } from "../sourcemaps/bundle.js";
import { mapNameOf, parseSourceMap } from "../sourcemaps/source-map.js";
import { inflate, Refusal } from "./body.js";
import type { MapStore } from "./store.js";

export interface AssemblyRequest {
  checksum?: string;
  chunks?: string[];
  projects?: string[];
  version?: string;
}

export interface Assembly {
  state: "ok" | "not_found";
  missingChunks: string[];
}

const MIB = 1024 * 1024;
const CHUNK_BYTES = 8 * MIB;
const MAX_BUNDLE_BYTES = 256 * MIB;
export const MAX_CHUNK_REQUEST_BYTES = 32 * MIB;

/** The server's side of Sentry's chunk upload. Chunks wait in memory for their assembly. */
export class BundleReceiver {
  #store: MapStore;
  #onSaved: (name: string) => void;
  #chunks = new Map<string, Buffer>();

  constructor(store: MapStore, onSaved: (name: string) => void) {
    this.#store = store;
    this.#onSaved = onSaved;
  }

  options(url: string): object {
    return {
      url,
      chunkSize: CHUNK_BYTES,
      chunksPerRequest: 64,
      maxRequestSize: MAX_CHUNK_REQUEST_BYTES - MIB,
      maxFileSize: MAX_BUNDLE_BYTES,
      concurrency: 1,
      hashAlgorithm: "sha1",
      compression: ["gzip"],
      accept: ["release_files", "artifact_bundles", "artifact_bundles_v2"],
    };
  }

  async addChunks(form: FormData): Promise<void> {
    for (const [field, part] of form) {
      if (typeof part === "string") continue;
      const chunk = inflate(
        Buffer.from(await part.arrayBuffer()),
        field === "file_gzip" ? "gzip" : undefined,
        CHUNK_BYTES,
      );
      if (checksumOf(chunk) !== part.name)
        throw new Error(`the chunk ${part.name} does not match its checksum`);
      this.#chunks.set(part.name, chunk);
      this.#forgetOldChunks();
    }
  }

  assemble({ checksum, chunks, projects, version }: AssemblyRequest): Assembly {
    if (!Array.isArray(chunks) || !Array.isArray(projects))
      throw new Error('"chunks" and "projects" must be lists');
    const missingChunks = chunks.filter((name) => !this.#chunks.has(name));
    if (missingChunks.length) return { state: "not_found", missingChunks };

    const parts = chunks.map((name) => this.#chunks.get(name) as Buffer);
    if (totalBytes(parts) > MAX_BUNDLE_BYTES)
      throw new Refusal(413, `the bundle is larger than ${MAX_BUNDLE_BYTES} bytes`);
    const bundle = Buffer.concat(parts);
    if (checksumOf(bundle) !== checksum) throw new Error("the bundle does not match its checksum");

    const { manifest, contents } = openBundle(bundle, MAX_BUNDLE_BYTES);
    for (const [path, file] of Object.entries(manifest.files)) {
      const bytes = contents[path];
      if (file.type !== "source_map" || !bytes) continue;
      const map = parseSourceMap(bytes);
      const name = mapNameOf(scriptOf(file.url, manifest));
      const release = version ?? manifest.release;
      for (const project of projects)
        this.#store.save(map, { project, release, name }, file.headers?.["debug-id"]);
      this.#onSaved(name);
    }
    return { state: "ok", missingChunks };
  }

  #forgetOldChunks(): void {
    for (const oldest of this.#chunks.keys()) {
      if (totalBytes([...this.#chunks.values()]) <= MAX_BUNDLE_BYTES) return;
      this.#chunks.delete(oldest);
    }
  }
}

/** A map need not be named after its script, so ask the scripts first. */
function scriptOf(mapUrl: string, { files }: Manifest): string {
  const script = Object.values(files).find(
    ({ url, headers }) =>
      headers?.sourcemap && posix.join(posix.dirname(url), headers.sourcemap) === mapUrl,
  );
  return script?.url ?? mapUrl.replace(/\.map$/, "");
}

function totalBytes(parts: Buffer[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}
