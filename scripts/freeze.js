// Gives a saved failure to each property in fixtures/format-1 that has none. It never changes one that is there.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const FIXTURE = "fixtures/format-1";
const FAILURES = ".proptest/failures";
const SEEDS = 8;
const MAX_BYTES = 6000;

function failuresIn(root) {
  const names = existsSync(join(root, FAILURES)) ? readdirSync(join(root, FAILURES)) : [];
  return names.map((fileName) => {
    const text = readFileSync(join(root, FAILURES, fileName), "utf8");
    return { ...JSON.parse(text), fileName, text };
  });
}

const copy = mkdtempSync(join(tmpdir(), "proptest-freeze-"));
cpSync(FIXTURE, copy, { recursive: true });
writeFileSync(join(copy, "package.json"), '{ "type": "module" }');
const found = Array.from({ length: SEEDS }, (_, seed) => {
  rmSync(join(copy, FAILURES), { recursive: true, force: true });
  const args = [resolve("bin/proptest.js"), "--seed", String(seed), "--no-shrink"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: copy,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (status !== 1) throw new Error(`The properties should run and fail:\n${stdout.slice(-3000)}${stderr}`);
  return failuresIn(copy);
}).flat();
rmSync(copy, { recursive: true });

/** Varied values say most about an encoding, as long as the file stays short enough to read. */
const worthOf = ({ inputs, text }) =>
  text.length > MAX_BYTES ? -text.length : new Set(inputs).size * MAX_BYTES + text.length;

const frozen = new Set(failuresIn(FIXTURE).map(({ name }) => name));
mkdirSync(join(FIXTURE, FAILURES), { recursive: true });
for (const { name, fileName, text } of found.sort((a, b) => worthOf(b) - worthOf(a))) {
  if (frozen.has(name)) continue;
  frozen.add(name);
  writeFileSync(join(FIXTURE, FAILURES, fileName), text);
  console.log(`Saved ${name}`);
}
