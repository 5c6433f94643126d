export interface KingletPluginOptions {
  /** Default: what `kinglet release` prints. */
  release?: string;
  dist?: string;
  /** These five default to the `SENTRY_*` settings, as for `kinglet sourcemaps upload`. */
  authToken?: string;
  org?: string;
  project?: string;
  url?: string;
  dsn?: string;
  /** Default true. */
  upload?: boolean;
  /** Lets a failed injection or upload fail the build. Default false: it warns. */
  failOnError?: boolean;
}

/** A Vite plugin. Its hooks are left out, so that these types need no Vite. */
export interface KingletPlugin {
  name: string;
}
