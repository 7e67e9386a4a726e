import { UsageError } from "../base/usage.js";
import { contentKey } from "../value/key.js";
import { show } from "../value/show.js";

type Leaf = string | number | bigint | boolean | symbol | null | undefined | Date | ((...args: never[]) => unknown);

/** What one step of a path reaches in `T`. */
type Step<T, Key extends string> = T extends Leaf
  ? never
  : Key extends "*"
    ? T extends ReadonlyMap<unknown, infer V>
      ? V
      : T extends Iterable<infer Item>
        ? Item
        : T[keyof T]
    : Key extends keyof T
      ? T[Key]
      : never;

/** The steps that can be taken from `T`. */
type Steps<T> = T extends Leaf
  ? never
  : T extends Iterable<unknown>
    ? "*" | (keyof T & `${number}`)
    : string extends keyof T
      ? "*"
      : keyof T & string;

/**
 * The paths into `T`: field names, and `*` for each member of a collection, joined by dots. They would be endless or
 * too many, so checking stops after six steps, or one step into a type that the path has been through already.
 */
export type Path<T, Passed extends unknown[] = []> = {
  [Key in Steps<T>]:
    | Key
    | (true extends IsAmong<T, Passed> | (Passed["length"] extends 5 ? true : false)
        ? [Steps<Step<T, Key>>] extends [never]
          ? never
          : `${Key}.${string}`
        : `${Key}.${Path<Step<T, Key>, [...Passed, T]>}`);
}[Steps<T>];

type IsAmong<T, Types extends unknown[]> = {
  [I in keyof Types]: [T, Types[I]] extends [Types[I], T] ? true : false;
}[number];

/** Gives the value to try in place of one that is taken. */
export type NextValue = { next(taken: unknown): unknown }["next"];

/**
 * A function for `.map` that makes the values at `paths` differ from one another. The first of each value stays,
 * and a repeat becomes the next value that is free: a number or bigint counts up, and a string counts up at its
 * end. A function after the paths says what comes next instead. The input is not changed.
 *
 * @example
 * farm.map(distinct<Farm>("donkeys.*.id", "horses.*.id"));
 */
export function distinct<T>(...paths: [Path<T>, ...Path<T>[]] | [Path<T>, ...Path<T>[], NextValue]): (value: T) => T;
export function distinct(...args: unknown[]): (value: unknown) => unknown {
  const next = typeof args.at(-1) === "function" ? (args.pop() as NextValue) : successor;
  if (args.length === 0) throw new UsageError('distinct needs at least one path, such as "users.*.id".');
  const paths = [...new Set(args)].map((path) => {
    if (typeof path === "string" && !path.split(".").includes("")) return path.split(".");
    throw new UsageError(`distinct: ${show(path)} is not a path, such as "users.*.id".`);
  });

  return (root) => {
    const taken = new Set<unknown>();
    const note = (value: unknown): unknown => taken.add(contentKey(value)) && value;
    for (const path of paths) update(root, path, note);

    const seen = new Set<unknown>();
    // Where the search for each repeated value left off, so that many repeats cost no more than a few.
    const reached = new Map<unknown, unknown>();
    const repair = (value: unknown): unknown => {
      const key = contentKey(value);
      if (!seen.has(key)) return seen.add(key) && value;
      let candidate = reached.get(key) ?? value;
      for (let tries = 0; taken.has(contentKey(candidate)); tries++) {
        if (tries > 2 * taken.size + 1000) throw new UsageError(`distinct: no free value comes after ${show(value)}.`);
        candidate = next(candidate);
      }
      reached.set(key, candidate);
      return note(candidate);
    };
    return paths.reduce((value, path) => update(value, path, repair), root);
  };
}

function successor(value: unknown): unknown {
  if (typeof value === "bigint") return value + 1n;
  // Beyond the safe integers, and from NaN, adding one goes nowhere.
  if (typeof value === "number") return Math.abs(value) < Number.MAX_SAFE_INTEGER ? value + 1 : 0;
  if (typeof value === "string") {
    return value.replace(/\d*$/, (digits) => String(BigInt(digits) + 1n).padStart(digits.length, "0"));
  }
  throw new UsageError(`distinct: ${show(value)} has no next value. Give a function for it after the paths.`);
}

/** `value` with `change` applied at the end of `path`. Whatever does not change is shared, and the rest is copied. */
function update(value: unknown, path: readonly string[], change: (value: unknown) => unknown, depth = 0): unknown {
  if (value === undefined || value === null) return value;
  if (depth === path.length) return change(value);
  if (typeof value !== "object") return value;
  const step = path[depth];
  let isChanged = false;
  const visit = (part: unknown): unknown => {
    const updated = update(part, path, change, depth + 1);
    isChanged ||= !Object.is(updated, part);
    return updated;
  };
  let copy: object;
  if (step === "*" && value instanceof Map) copy = new Map(Array.from(value, ([key, part]) => [key, visit(part)]));
  else if (step === "*" && value instanceof Set) copy = new Set(Array.from(value, visit));
  else if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    copy = (value as unknown[]).map((part, i) => (step === "*" || step === String(i) ? visit(part) : part));
  } else {
    const fields = Object.getOwnPropertyDescriptors(value) as Record<string, PropertyDescriptor>;
    for (const key of step === "*" ? Object.keys(value) : Object.hasOwn(value, step) ? [step] : []) {
      if ("value" in fields[key]) fields[key].value = visit(fields[key].value);
    }
    copy = Object.create(Object.getPrototypeOf(value), fields);
  }
  return isChanged ? copy : value;
}
