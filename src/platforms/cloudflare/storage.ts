import { AsyncLocalStorage } from "node:async_hooks";
import { provideStorage } from "../../wrapper/current.js";

export function prepareStorage(): void {
  provideStorage(() => new AsyncLocalStorage());
}
