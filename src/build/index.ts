export { detectRelease } from "./release.js";
