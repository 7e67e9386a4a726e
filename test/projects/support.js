import { mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { project } from "../support/cli.js";

/** A copy of a folder in fixtures/projects. Git would ignore its node_modules, which is kept as `installed`. */
export function sample(name) {
  const copy = project(`projects/${name}`);
  const folders = readdirSync(copy.root, { recursive: true }).filter((path) => path.endsWith("installed"));
  for (const path of folders.sort().reverse())
    renameSync(copy.path(path), copy.path(join(dirname(path), "node_modules")));
  return copy;
}

export function link(from, target) {
  mkdirSync(dirname(from), { recursive: true });
  symlinkSync(target, from, "junction");
}

export function expectAllHold(report, count) {
  expect(report.errors.map(({ file, message }) => `${file}: ${message}`)).toEqual([]);
  expect(report.properties.flatMap(({ name, failure }) => (failure ? `${name}: ${failure.message}` : []))).toEqual([]);
  expect(report.properties.filter(({ status }) => status === "passed" || status === "proved")).toHaveLength(count);
  expect(report.status).toBe(0);
}
