import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const PROPTEST = join(ROOT, "bin/proptest.js");
export const VITEST = join(ROOT, "node_modules/vitest/vitest.mjs");

/**
 * Gives `use` a temporary project that holds `files` and can import proptest and its peers.
 * Its `run` starts Node there and gives the milliseconds that it took; a command that fails is an error.
 */
export function withProject(files, use) {
  const root = mkdtempSync(join(tmpdir(), "proptest-bench-"));
  const run = (args, env = {}) => {
    const start = performance.now();
    const result = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", env: { ...process.env, ...env } });
    if (result.status !== 0) throw new Error(`${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
    return performance.now() - start;
  };
  try {
    mkdirSync(join(root, "node_modules"));
    symlinkSync(ROOT, join(root, "node_modules/proptest"), "junction");
    for (const name of ["vitest", "fast-check"]) {
      symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name), "junction");
    }
    const all = { "package.json": '{ "type": "module" }', ...files };
    for (const [name, text] of Object.entries(all)) writeFileSync(join(root, name), text);
    return use({ root, run });
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
