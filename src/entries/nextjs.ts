// Next.js is a host as much as a framework, and `kinglet/serverless` serves it with the same code.

export * from "./serverless.js";
