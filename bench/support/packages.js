import { execSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const CACHE = new URL("../../node_modules/.cache/proptest-bench/", import.meta.url);

/** Loads one version of a CommonJS package, given as name@version. The first use installs it, without its scripts. */
function load(spec) {
  const folder = new URL(`${spec}/`, CACHE);
  const manifest = new URL("package.json", folder);
  if (!existsSync(new URL("package-lock.json", folder))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(manifest, JSON.stringify({ dependencies: { subject: `npm:${spec}` } }));
    execSync("npm install --ignore-scripts --no-audit --no-fund", {
      cwd: folder,
      stdio: ["ignore", "ignore", "inherit"],
    });
  }
  return createRequire(manifest)("subject");
}

/** Makes a workload of a bug in a published package. A throw is a failure, and the bug's `witness` must fail. */
export function workloadOf({ spec, gens, holds, witness }) {
  const subject = load(spec);
  const body = (...inputs) => {
    try {
      return holds(subject, ...inputs);
    } catch {
      return false;
    }
  };
  if (body(...witness) !== false) throw new Error(`${spec} does not fail on its witness.`);
  return { gens, body };
}
