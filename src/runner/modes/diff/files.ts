import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { UsageError } from "../../../lib/base/usage.js";
import { treeMatcher } from "../../project/globs.js";
import { isWithin, portablePath } from "../../project/root.js";
import type { Checkout } from "./checkout.js";

const SOURCE = /(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/;
/** Tests, their helpers, settings and built code. */
const NOT_THE_PRODUCT =
  /\.(test|test-d|spec|prop|bench|stories|config|min)\.\w+$|(^|\/)(tests?|__\w+__|benchmarks?|dist|node_modules|\.[^/]+)\//;

export function isSource(path: string): boolean {
  return SOURCE.test(path);
}

/** Tells the files whose exports are to be compared: those at or under `paths`, or else under `cwd`. */
export function sourcesIn(checkout: Checkout, cwd: string, paths: readonly string[]): (path: string) => boolean {
  const all = [...checkout.files, ...checkout.deleted.map((path) => checkout.inWorkingTree(path))];
  const tests = (paths.length > 0 ? paths : ["."]).map((given) => {
    const spelt = resolve(cwd, given);
    const place = existsSync(spelt) ? realpathSync(spelt) : spelt;
    const matches = treeMatcher([portablePath(cwd, place) || "."]);
    const isPlace = all.some((path) => isWithin(place, path));
    // What is named outright is compared, whatever it is called.
    const test = (path: string): boolean =>
      isSource(path) &&
      (isPlace ? isWithin(place, path) : matches(portablePath(cwd, path))) &&
      !NOT_THE_PRODUCT.test(portablePath(isPlace ? place : cwd, path));
    if (!all.some(test)) throw new UsageError(`git knows of no source file in ${paths.length > 0 ? given : cwd}.`);
    return test;
  });
  return (path) => tests.some((test) => test(path));
}
