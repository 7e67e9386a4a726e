/** What to tell someone who uses a name from fast-check or Vitest. These are errors, so that each thing has one name. */

/** Reads a table whose keys are lists of names. */
function advisor(table: Record<string, string>): (name: string) => string | undefined {
  return (name) => Object.entries(table).find(([names]) => names.split(" ").includes(name))?.[1];
}

const generatorFor = advisor({
  boolean: "gen.bool",
  "integer maxSafeInteger range": "gen.int",
  maxSafeNat: "gen.nat",
  bigInt: "gen.bigint",
  "double number": "gen.float",
  "text asciiString unicodeString": "gen.string",
  "regex fromRegex": "gen.stringMatching",
  emailAddress: "gen.email",
  webUrl: "gen.url",
  ipV4: "gen.ipv4",
  ipV6: "gen.ipv6",
  "just literal": "gen.constant",
  "constantFrom elements sampledFrom": "gen.pick([a, b])",
  oneof: "gen.oneOf",
  frequency: "gen.weighted",
  optional: "gen.option",
  list: "gen.array",
  uniqueArray: "gen.array(element, { distinctBy })",
  object: "gen.record, or gen.dictionary",
  "subarray shuffledSubarray": "gen.subset, or gen.permutation",
  uint8Array: "gen.bytes",
  "letrec memo": "gen.recursive, or gen.lazy",
  jsonValue: "gen.json",
  composite: "gen.custom",
  sample: "generator.sample(count)",
  pre: "t.assume",
  commands: "t.repeat",
  scheduler: "t.scheduler",
});

const exportFor = advisor({
  describe: "suite",
  "test it asyncProperty forAll": "property",
  "assert expect": "node:assert, or the expect of Vitest or chai",
  configureGlobal: "configure",
  "pre assume": "t.assume",
  "default fc": 'named imports: import { gen, property } from "proptest"',
});

const globalFor = advisor({
  describe: 'suite, from "proptest"',
  "test it": 'property, from "proptest", and keep plain tests in another file',
  "beforeAll afterAll beforeEach afterEach": 'the one from "proptest"',
  expect: 'the one from "vitest", or for Jest the one from "expect"',
  vi: 'the one from "vitest"',
  jest: 'fn and spyOn, from "jest-mock"',
});

const optionFor = advisor({
  "minLength minKeys minSize": "min",
  "maxLength maxKeys maxSize": "max",
  length: "min and max",
  "selector unique uniqueBy": "distinctBy",
  "unit alphabet": "chars",
  noNaN: "nan: false",
  noDefaultInfinity: "infinite: false",
  requiredKeys: "optional to list the other fields",
  maxCommands: "steps",
  depthSize: "maxDepth",
});

const settingFor = advisor({
  "numRuns testCases": '"runs"',
  endOnFailure: "shrink: false",
  maxSkipsPerRun: '"maxDiscardRatio"',
  baseSize: '"size"',
  verbose: "the --debug flag",
  path: "the --case flag",
});

const flagFor = advisor({
  "--num-runs --numRuns": "--runs",
  "--verbose -v": "--debug",
  "--testNamePattern --test-name-pattern --filter -g": "--grep",
  "--testTimeout": "--timeout",
  "--maxWorkers --jobs -j": "--workers",
  "--outputFile": "--output",
  "-w": "--watch",
});

function use(form: string | undefined): string {
  return form ? ` Use ${form}.` : "";
}

/** Nothing unless the right option is among those that are `known`. */
export function adviseOption(name: string, known: readonly string[]): string {
  const form = optionFor(name);
  return use(known.some((option) => form?.split(/\W/)[0] === option) ? form : undefined);
}

export function adviseGlobal(name: string): string {
  if (name === "document" || name === "window") return ". For a DOM, use --browser, or jsdom in Vitest or Jest.";
  const form = globalFor(name);
  return form ? `. Only a test runner makes it a global. Import ${form}.` : "";
}

export const adviseGenerator = (name: string): string => use(generatorFor(name));
export const adviseExport = (name: string): string => use(exportFor(name));
export const adviseSetting = (name: string): string => use(settingFor(name));
export const adviseFlag = (name: string): string => use(flagFor(name));
