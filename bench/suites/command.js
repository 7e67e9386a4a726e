// The whole command, from its start to its exit, on TypeScript files that hold the same properties.
import { PROPTEST, VITEST, withProject } from "../support/project.js";
import { printTable, whole } from "../support/table.js";

const ROUNDS = 15;
const FILE_COUNTS = { "1 file": 1, "50 files": 50 };

const SUBJECT = `
export const sort = (xs: number[]): number[] => xs.toSorted((a, b) => a - b);
export const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);
export const copy = <T>(value: T): T => JSON.parse(JSON.stringify(value));
`;
/** The name, proptest's generators, fast-check's, and the body. Each library keeps its default sizes. */
const PROPERTIES = [
  ["sort", "gen.array(gen.int())", "fc.array(fc.integer())", "(xs) => sort(xs).length === xs.length"],
  ["clamp", "gen.int(), gen.int()", "fc.integer(), fc.integer()", "(x, low) => clamp(x, low, 2 ** 31) >= low"],
  ["text", "gen.string()", "fc.string()", "(s) => copy(s) === s"],
  [
    "user",
    "gen.record({ id: gen.int(), name: gen.string(), admin: gen.bool() })",
    "fc.record({ id: fc.integer(), name: fc.string(), admin: fc.boolean() })",
    "(user) => copy(user).name === user.name",
  ],
];

function filesOf(count) {
  const files = {};
  for (let i = 0; i < count; i++) {
    const subject = `import { clamp, copy, sort } from "./unit${i}.js";`;
    files[`unit${i}.ts`] = SUBJECT;
    files[`unit${i}.prop.ts`] = [
      `import { gen, property } from "proptest";\n${subject}`,
      ...PROPERTIES.map(([name, gens, , body]) => `property("${name}", { runs: 1000 }, ${gens}, ${body});`),
    ].join("\n");
    files[`unit${i}.test.ts`] = [
      `import fc from "fast-check";\nimport { test } from "vitest";\n${subject}`,
      ...PROPERTIES.map(
        ([name, , gens, body]) => `test("${name}", () => fc.assert(fc.property(${gens}, ${body}), { numRuns: 1000 }));`,
      ),
    ].join("\n");
  }
  return files;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export default function ({ select }) {
  const commands = [[PROPTEST], [VITEST, "run", "--no-isolate", "--pool", "threads"]];
  const rows = select(FILE_COUNTS).map(([name, count]) =>
    withProject(filesOf(count), ({ run }) => {
      const rounds = Array.from({ length: ROUNDS + 1 }, () => commands.map((command) => run(command))).slice(1);
      const [ours, theirs] = commands.map((_, i) => median(rounds.map((round) => round[i])));
      return [name, whole(ours), whole(theirs), (ours / theirs).toFixed(2)];
    }),
  );
  printTable(
    "The whole command",
    `Milliseconds, the median of ${ROUNDS} runs after a first. Each file has 4 properties of 1,000 cases.`,
    ["project", "proptest", "Vitest with fast-check", "ratio"],
    rows,
  );
}
