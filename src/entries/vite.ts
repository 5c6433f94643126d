export type { KingletPluginOptions } from "../tools/vite/options.js";
export { kinglet } from "../tools/vite/plugin.js";
