import { createRequire } from "node:module";

// `require` spares Node a scan of the whole CommonJS module for its exports.
export const esbuild: typeof import("esbuild") = createRequire(import.meta.url)("esbuild");

/** A module of a few words, in a form that esbuild can import and bundle. */
export function inlineModule(code: string): string {
  return JSON.stringify(`data:text/javascript,${encodeURIComponent(code)}`);
}
