import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { load, withPackages } from "./support.js";

const IMPORTS = `import { type Address, type Admin, type Box, type Chain, Colour, type DeepPartial, type Entry, type Failure,
  type Folder, type Getters, type Json, type Pages, type Tree, Unit, type Unwrap, type User, defaults, tag } from "./model.js";
import type * as estree from "estree";
import type * as esbuild from "esbuild";
import type { ErrorObject } from "ajv";
import type { EncodedSourceMap } from "@jridgewell/trace-mapping";
import type { PicomatchOptions } from "picomatch";
import type { StructuredPatch } from "diff";
import type { Cookie, ViewportSize } from "playwright-core";
import type { MakeDirectoryOptions } from "node:fs";
import type { z } from "zod";`;

/** Each type, with the fewest different values that 30 samples of it should hold. */
// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are template literal types
const TYPES = Object.entries({
  "string | number | bigint | boolean | symbol | null | undefined": 10,
  '"a" | 1 | -2.5 | 10n | true': 5,
  Colour: 3,
  "Unit | Colour.Blue": 3,
  User: 20,
  Admin: 20,
  "User & { extra: Date }": 20,
  "({ a: 1 } | { b: 2 }) & { c: string }": 10,
  "{ a?: never; b?: undefined; c: never[]; d: Record<string, never>; e: void }": 2,
  "readonly (readonly number[])[]": 15,
  "[]": 1,
  "[a: string, b?: number, c?: boolean]": 15,
  "[boolean, ...string[]]": 15,
  "[...number[], string, null]": 15,
  "[1, 2?, ...3[]]": 4,
  "{ [key: string]: number; fixed: 1 }": 15,
  "{ [key: number]: boolean }": 15,
  "Record<PropertyKey, 1>": 15,
  "{ [key: string]: string | number; [key: number]: number }": 15,
  "{ [key: `data-${string}`]: boolean }": 15,
  'Record<"x" | "y", Colour>': 6,
  "Partial<Record<Unit, number>>": 10,
  "Map<string, Set<Colour>>": 15,
  "ReadonlyMap<Address, ReadonlySet<bigint>>": 15,
  "[Date, RegExp, URL, URLSearchParams, Error, ArrayBuffer, DataView, Buffer]": 25,
  "Record<string, string> & { a: string | number; b?: 1; c: unknown }": 15,
  'Readonly<{ [key: string]: { n: number; s?: string } } & { a: { n: unknown; s: "x" | "y" } | null }>': 15,
  "{ [key: `on${string}`]: 1 | 2 } & { once: 2 | 3; off: 3 }": 15,
  "Record<string, 1 | 2> & Record<number, 2 | 3> & Record<`a${string}`, 1 | 4>": 15,
  "{ a: string }[] & { b: number }[]": 15,
  "(string | number | null)[] & readonly (number | boolean)[] & { total: number }": 15,
  "[unknown, 1 | 2, string?] & [boolean, ...(2 | 3 | string)[]]": 8,
  "(1 | 2 | 3)[] & Record<number, 2 | 3 | 4>": 10,
  "Tree<1 | 2>[] & Tree<2 | 3>[]": 10,
  "Json[] & (string | unknown[])[] & Iterable<{}>": 15,
  '("ab" | "b" | 1)[] & `a${string}`[]': 5,
  "Uint8Array | Int16Array | Float64Array | BigInt64Array | Uint8ClampedArray": 5,
  "[Promise<Address>, PromiseLike<1>]": 10,
  "(a: number) => Address": 20,
  "{ run(): Promise<boolean>; is(x: unknown): x is string; (): number }": 15,
  "Iterable<number> | ArrayLike<string>": 15,
  "`${number}px` | `#${string}`": 20,
  "`${number}-${number}.${bigint}`": 20,
  "`${string}/${string}${number}`": 20,
  "`${Unit}:${boolean}`": 4,
  "[Uppercase<string>, Lowercase<string>, Capitalize<string>, Uncapitalize<string>]": 20,
  "Box<Box<Colour[]>>": 10,
  "Tree<string>": 15,
  Json: 15,
  "Folder | Entry": 15,
  Chain: 8,
  "DeepPartial<{ user: User; list: Address[] }>": 10,
  "Getters<Address>": 10,
  "Unwrap<Box<Unit>>": 2,
  'Omit<Required<User>, "id">': 20,
  'Pick<User, "role" | "tags">': 8,
  'Exclude<keyof User, "id">': 4,
  'NonNullable<User["address"]>': 15,
  "Parameters<(a: Colour, b?: string) => void>": 10,
  "Awaited<ReturnType<() => Promise<Unit>>>": 2,
  "typeof defaults": 20,
  "{ [tag]: number; key: typeof tag }": 15,
  '{ __proto__: string; "not a name": 1; 0: null }': 15,
  Pages: 20,
  Failure: 20,
  "unknown[] | object": 15,
  "Intl.NumberFormatOptions": 15,
  ScrollToOptions: 10,
  MakeDirectoryOptions: 8,
  "estree.Program": 20,
  "estree.Expression": 20,
  "esbuild.Message": 20,
  "esbuild.Metafile": 15,
  "esbuild.TransformOptions": 20,
  ErrorObject: 20,
  EncodedSourceMap: 20,
  PicomatchOptions: 20,
  StructuredPatch: 20,
  "Cookie | ViewportSize": 20,
  "z.infer<z.ZodObject<{ a: z.ZodOptional<z.ZodString>; b: z.ZodArray<z.ZodNumber> }>>": 15,
});

// biome-ignore-end lint/suspicious/noTemplateCurlyInString: as above

/** The compiler would count these as line ends. */
const quote = (text) =>
  JSON.stringify(text).replace(/[\x85\u2028\u2029]/g, (end) => `\\u{${end.charCodeAt(0).toString(16)}}`);

/** The contents of these are checked against the type that is expected, and do not widen it. */
const HELPERS = `declare function instance<T>(): T; declare function aSet<T>(items: NoInfer<T>[]): Set<T>;
  declare function aMap<K, V>(entries: NoInfer<[K, V]>[]): Map<K, V>;`;

/** A value as TypeScript. A function is called once, and stands for its result. */
async function source(value, tag) {
  const print = (part) => source(part, tag);
  const list = async (parts) => `[${await Promise.all(Array.from(parts, print))}]`;
  const fields = async (keys) => {
    const each = async (key) =>
      `[${typeof key === "string" ? quote(key) : await print(key)}]: ${await print(value[key])}`;
    return `{${await Promise.all(keys.map(each))}}`;
  };
  const extended = async (text, keys = Object.keys(value)) =>
    keys.length > 0 ? `Object.assign(${text}, ${await fields(keys)})` : text;
  if (typeof value === "symbol") return value === tag ? "tag" : "Symbol()";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return quote(value);
  if (Object(value) !== value) return String(value);
  if (typeof value === "function") return extended(`(() => (${await print(value())}))`);
  if (value instanceof Promise) return `Promise.resolve(${await print(await value)})`;
  if (Array.isArray(value)) return extended(await list(value), Object.keys(value).slice(value.length));
  if (value instanceof Map || value instanceof Set) return `a${value.constructor.name}(${await list(value)})`;
  if (value instanceof Error) return extended(`new ${value.name}(${await print(value.message)})`);
  if (Object.getPrototypeOf(value) !== Object.prototype) return `instance<${value.constructor.name}>()`;
  return Symbol.iterator in value ? list(value) : fields(Reflect.ownKeys(value));
}

const self = withPackages("derive");
const printed = [];

beforeAll(async () => {
  const gens = TYPES.map(([type]) => `gen.of<${type}>(),`).join("\n");
  self.write(
    "main.ts",
    `import { gen } from "proptest";\n${IMPORTS}\nexport { tag };\nexport const gens = [\n${gens}];`,
  );
  const module = await load(self);
  for (const each of module.gens)
    printed.push(await Promise.all(each.sample(30, 1).map((value) => source(value, module.tag))));
});

function compile(lines) {
  self.write("values.ts", `${(IMPORTS + HELPERS).replaceAll("\n", " ")}\n${lines.join("\n")}`);
  const options = "--noEmit --strict --skipLibCheck --target esnext --module nodenext --types node --pretty false";
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { stdout } = spawnSync(process.execPath, [tsc, ...options.split(" "), "values.ts"], {
    cwd: self.root,
    encoding: "utf8",
  });
  return [...stdout.matchAll(/^(?:values\.ts\((\d+),\d+\): )?error .*/gm)].map(
    ([text, line]) => `${lines[line - 2]?.slice(0, 300)}\n${text}`,
  );
}

test("sampled values compile against their types, and a wrong one would not", () => {
  // The compiler has no literal for a member of a string enum, nor for a type guard.
  const mend = (text, type) =>
    (type.includes("Unit") && !type.includes("`")
      ? text.replaceAll('"m"', "Unit.Metre").replaceAll('"s"', "Unit.Second")
      : text
    ).replace(/\["is"\]: \(\(\) =>/, '["is"]: ((x: unknown): x is string =>');
  const lines = TYPES.flatMap(([type], i) =>
    printed[i].filter((text) => text.length < 20_000).map((text) => `{ const value: ${type} = ${mend(text, type)}; }`),
  );
  const wrong = '{ const value: User = { id: 1, name: "", role: "root", address: null }; }';
  expect(compile([...lines, wrong])).toEqual([expect.stringContaining(wrong)]);
});

test("the samples vary", () => {
  const poor = TYPES.filter(([, least], i) => new Set(printed[i]).size < least);
  expect(poor).toEqual([]);
});
