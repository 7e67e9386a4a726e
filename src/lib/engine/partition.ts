import { Enumeration } from "../choice/enumerate.js";
import { EVERYTHING, type Range } from "../choice/range.js";
import { surveyArguments } from "./cases.js";
import type { Property } from "./property.js";

/** Cuts a property's domain into ranges, by its arguments alone. Runs generators, but not the body. */
export interface PartitionJob {
  kind: "partition";
  /** How many ranges are wanted at least. A small domain gives fewer. */
  pieces: number;
}

export interface Partition {
  /** At least how many argument lists there are; `Infinity` if they cannot be enumerated. */
  size: number;
  /** In order, and together the whole domain. Empty if it cannot be enumerated. */
  ranges: Range[];
}

export function partition(property: Property, { pieces }: PartitionJob): Partition {
  const { maxDomain } = property.settings;
  const size = surveyArguments(property.definition.gens, maxDomain);
  if (typeof size === "string") return { size: Number.POSITIVE_INFINITY, ranges: [] };

  const halve = (range: Range): Range[] => {
    const enumeration = new Enumeration(maxDomain, range);
    property.prepare(enumeration.source, {});
    return enumeration.rest(true);
  };
  let ranges = [EVERYTHING];
  for (let before = 0; before < ranges.length && ranges.length < pieces; ) {
    before = ranges.length;
    ranges = ranges.flatMap(halve);
  }
  return { size, ranges };
}
