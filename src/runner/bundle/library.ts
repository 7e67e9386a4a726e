/** What a bundle for Node imports for "proptest". It gives the copy of the library that is running. */
export const LIBRARY_URL = new URL("./library.js", import.meta.url).href;

/** The entry points that need no other test runner, and the file of dist/ that a bundle imports for each. */
export const OWN_ENTRIES = new Map([
  ["proptest", "library.js"],
  // The library exports all that the runtime does, and there no NODE_ENV can turn the checks off.
  ["proptest/runtime", "library.js"],
  // An adapter exports the library, and the command is its host.
  ["proptest/vitest", "library.js"],
  ["proptest/jest", "library.js"],
  ["proptest/node-test", "library.js"],
  ["proptest/fast-check", "fast-check.js"],
]);

/** The entry point that declares Vitest's own tests, and so needs Vitest. */
export const TEST_PROP = "proptest/fast-check/vitest";

/** Why a bundle cannot import a path under "proptest". */
export function noEntry(path: string): string {
  return path === TEST_PROP
    ? 'test.prop runs only under Vitest. Write property(name, ...arbitraries, predicate), with fc from "proptest/fast-check".'
    : `proptest has no entry point "${path}".`;
}
