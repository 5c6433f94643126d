export { detectRelease } from "../tools/build/release.js";
