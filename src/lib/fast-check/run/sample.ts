import { UsageError } from "../../base/usage.js";
import { checkFunction } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { noBias } from "../arbitraries/wrappers.js";
import { resolveParameters } from "./parameters.js";
import { type IRawProperty, Property } from "./property.js";
import type { Parameters } from "./types.js";

/** Random values of an arbitrary, or argument lists of a property. A number stands for `numRuns`. */
export function sample<Ts>(from: Gen<Ts> | IRawProperty<Ts>, parameters: Parameters<Ts> | number = {}): Ts[] {
  const { numRuns, seed, examples, unbiased, plugins } = resolveParameters(
    typeof parameters === "number" ? { numRuns: parameters } : parameters,
  );
  if (plugins?.length)
    throw new UsageError("fc.sample and fc.statistics run no plugin. For no bias, give unbiased: true.");
  const values = (
    from instanceof Property ? gen.tuple(...from.gens) : expectGen(from, "fc.sample: its first argument")
  ) as Gen<Ts>;
  const given = examples.slice(0, numRuns);
  return [...given, ...(unbiased ? noBias(values) : values).sample(numRuns - given.length, seed)];
}

/** Logs the share of a sample that falls under each label, most common first. */
export function statistics<Ts>(
  from: Gen<Ts> | IRawProperty<Ts>,
  classify: (value: Ts) => string | string[],
  parameters: Parameters<Ts> | number = {},
): void {
  checkFunction("fc.statistics", "its second argument", classify);
  const values = sample(from, parameters);
  const counts = new Map<string, number>();
  for (const label of values.flatMap((value) => classify(value)).map(String))
    counts.set(label, (counts.get(label) ?? 0) + 1);
  const rows = [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([label, count]) => [label, `${((100 * count) / values.length).toFixed(2)}%`]);
  const [labelWidth, shareWidth] = [0, 1].map((column) =>
    rows.reduce((width, row) => Math.max(width, row[column].length), 0),
  );
  const { logger = console.log } = resolveParameters(typeof parameters === "number" ? {} : parameters);
  for (const [label, share] of rows) logger(`${label.padEnd(labelWidth, ".")}..${share.padStart(shareWidth, ".")}`);
}
