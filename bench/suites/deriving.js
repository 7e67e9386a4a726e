import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { printTable, whole } from "../support/table.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const ROUNDS = 7;

const MODEL = `export interface Address { street: string; zip?: string }
export interface User { id: number; name: string; role: "admin" | "guest"; address: Address; tags: string[] }
export interface Visit { user: User; page: URL }`;

const BY_HAND = `gen.record({
  id: gen.float(), name: gen.string(), role: gen.pick(["admin", "guest"]), tags: gen.array(gen.string()),
  address: gen.record({ street: gen.string(), zip: gen.string() }, { optional: ["zip"] }),
})`;

/** For each project: how many property files it has, a generator by hand, and the same one derived. */
const PROJECTS = {
  "1 file": [1, BY_HAND, "gen.of<User>()"],
  "10 files": [10, BY_HAND, "gen.of<User>()"],
  "1 file, with a type from the DOM and Node": [
    1,
    `gen.record({ user: ${BY_HAND}, page: gen.url().map((text) => new URL(text)) })`,
    "gen.of<Visit>()",
  ],
};

function write(folder, files, generator) {
  mkdirSync(join(folder, "node_modules/@types"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules/@types/node"), join(folder, "node_modules/@types/node"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "tsconfig.json"), '{ "compilerOptions": { "strict": true } }');
  writeFileSync(join(folder, "model.ts"), MODEL);
  const imports = 'import { gen, property } from "proptest";\nimport type { User, Visit } from "./model";';
  for (let i = 0; i < files; i++) {
    writeFileSync(
      join(folder, `${i}.prop.ts`),
      `${imports}\nproperty("holds", ${generator}, (value) => value !== null);`,
    );
  }
  return folder;
}

function time(cwd) {
  const start = performance.now();
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, "bin/proptest.js"), "--runs", "100"], { cwd });
  if (status !== 0) throw new Error(`The run failed:\n${stdout}`);
  return performance.now() - start;
}

export default function deriving({ select }) {
  const folder = mkdtempSync(join(tmpdir(), "proptest-bench-"));
  try {
    const rows = select(PROJECTS).map(([name, [files, ...generators]], row) => {
      const projects = generators.map((generator, i) => write(join(folder, `${row}-${i}`), files, generator));
      const rounds = Array.from({ length: ROUNDS }, () => projects.map(time));
      const [byHand, derived] = projects.map((_, i) => Math.min(...rounds.map((round) => round[i])));
      return [name, whole(byHand), whole(derived), whole(derived - byHand), (derived / byHand).toFixed(2)];
    });
    const caption = `Milliseconds for the whole command, the best of ${ROUNDS} alternating runs.`;
    printTable("Deriving", caption, ["project", "by hand", "derived", "added", "ratio"], rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
