// Prints the kilobytes that one contender allocates for an error, in a V8 of its own. The young
// generation is large enough that nothing is collected meanwhile.

import { pathToFileURL } from "node:url";
import { checkSent, pathOf } from "./support/contenders.js";
import { drive } from "./workers/driver.js";

const [name] = process.argv.slice(2);
const { default: worker } = await import(pathToFileURL(pathOf(name)));
const fail = async (count) => checkSent(name, "/fail", await drive(worker, "/fail", count), count);

await fail(5000);
globalThis.gc();
const start = process.memoryUsage().heapUsed;
await fail(200);
console.log(String((process.memoryUsage().heapUsed - start) / 200 / 1000));
process.exit();
