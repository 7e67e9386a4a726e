import { UsageError } from "../base/usage.js";
import { expectGen, type Gen } from "../gen/gen.js";
import { Builder } from "./build.js";
import type { Overrides } from "./overrides.js";
import { enter } from "./registry.js";
import type { Description } from "./shape.js";

/** What the transform passes to a call, before its own arguments. */
interface Derived {
  derived: 1;
  /** The call's `file:line`. */
  site: string;
  /** A `Description`. */
  json: string;
  links: (() => unknown)[];
  /** For `gen.register`: stands for the type. */
  key: object;
}

function expectDerived(caller: string, first: unknown, written: string): Derived {
  if ((first as Partial<Derived> | undefined)?.derived === 1) return first as Derived;
  throw new UsageError(
    `${caller} needs proptest's transform, which reads the types.\nRun this file with the proptest command, or add the ` +
      `plugin from "proptest/vite" (for Vitest) or "proptest/esbuild". Jest and node:test have none: ` +
      `write the generator there, or use gen.fromSchema.\nIf the transform is on, write the call as ${written}.`,
  );
}

/** A call in a body or a loop runs many times, and building costs more than drawing. */
const plain = new Map<string, Gen<unknown>[]>();

/** One generator for each of the types that the transform described. */
export function derive(caller: string, first: unknown, written: string, overrides?: unknown): Gen<unknown>[] {
  const { site, json, links } = expectDerived(caller, first, written);
  const isPlain = overrides === undefined && links.length === 0;
  const known = isPlain ? plain.get(json) : undefined;
  if (known) return known;
  const { shapes, roots }: Description = JSON.parse(json);
  const builder = new Builder(shapes, links, (path, why, remedy) => {
    const override = `gen.of<${caller === "gen.of" ? roots[0].name : "T"}>({ field: generator })`;
    const ways = `its type a generator with gen.register<T>(…), or override the field: ${override}`;
    return `${site}: ${caller} cannot derive ${path}: ${why}.\n${remedy ? `${remedy}. Or give` : "Give"} ${ways}.`;
  });
  const gens = roots.map(({ name, shape }) => builder.root(shape, name, overrides));
  if (isPlain) plain.set(json, gens);
  return gens;
}

/**
 * Any value of the type `T`. `overrides` give some of its fields, at any depth, generators of their own.
 *
 * @example
 * gen.of<User>({ age: gen.int(0, 120), address: { zip: gen.stringMatching(/^\d{5}$/) } });
 */
export function of<T>(overrides?: NoInfer<Overrides<T>>): Gen<T>;
export function of(first?: unknown, overrides?: unknown): Gen<unknown> {
  return derive("gen.of", first, "gen.of<Type>()", overrides)[0];
}

/** Has `gen.of` and `property.auto` take each `T` from `values`, in this file and those that use it. */
export function register<T>(values: Gen<NoInfer<T>>): void;
export function register(first: unknown, values?: Gen<unknown>): void {
  const { key } = expectDerived("gen.register", first, "gen.register<Type>(generator)");
  enter(key, expectGen(values as Gen<unknown>, "gen.register: its argument"));
}
