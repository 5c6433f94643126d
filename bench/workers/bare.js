import { handle, noSdk } from "./application.js";

export default { fetch: (request) => handle(request, noSdk) };
