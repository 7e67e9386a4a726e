import { groupBy } from "../../base/group.js";
import { type Distribution, distributionOf, type Scalar } from "./distribution.js";

/** How many cases of a run are measured, and how many of those are printed. */
export const MAX_MEASURED = 200;
export const MAX_SAMPLES = 5;
export const MAX_INPUTS = 8;
/** Above every rank. */
export const ANY_RANK = 2 ** 30;

/** One input of one case. */
export interface Reading {
  name: string;
  size: number;
  /** Of a number: its absolute value, rounded down. */
  magnitude?: number;
  scalar?: Scalar;
  fingerprint: number;
}

/**
 * A case that was measured. A run keeps those of the lowest ranks. A rank depends on the case alone, so
 * a case that is among the lowest of a whole run is so in its own part too, however the run was divided.
 */
export interface Specimen {
  rank: number;
  fingerprint: number;
  readings: Reading[];
  text?: string;
}

/** What a property's inputs were like, judged by a sample of the cases that were not discarded. */
export interface Profile {
  /** How many cases were measured. */
  cases: number;
  /** How many of them differed. */
  distinct: number;
  inputs: InputProfile[];
  /** The inputs of a few cases, printed and shortened. */
  samples: string[];
}

export interface InputProfile {
  /** "argument 1", the label of a draw, "draws" for all those without one, or "steps". */
  name: string;
  /** A number is measured by its magnitude, and anything else by the characters, elements and fields in it. */
  measure: "magnitude" | "size";
  distinct: number;
  min: number;
  median: number;
  max: number;
  /** How many cases lie from each bound up to the next. */
  histogram: [from: number, cases: number][];
  /** The values themselves, where the fields above have only their magnitudes. */
  distribution?: Distribution;
}

/** `a` holds the earlier cases, which win a tie. */
export function addSpecimens(a: readonly Specimen[] = [], b: readonly Specimen[] = []): Specimen[] {
  return [...a, ...b].sort((x, y) => x.rank - y.rank).slice(0, MAX_MEASURED);
}

/** The ranks below which a later case would still be measured, and printed. */
export function cutoffsOf(specimens: readonly Specimen[] = []): [measured: number, printed: number] {
  return [specimens[MAX_MEASURED - 1]?.rank ?? ANY_RANK, specimens[MAX_SAMPLES - 1]?.rank ?? ANY_RANK];
}

export function profileOf(specimens: readonly Specimen[] | undefined): Profile | undefined {
  if (!specimens?.length) return undefined;
  const readings = specimens.flatMap((specimen) => specimen.readings);
  const inputs = [...groupBy(readings, ({ name }) => name).values()].slice(0, MAX_INPUTS);
  const texts = specimens.slice(0, MAX_SAMPLES).flatMap(({ text }) => text || []);
  return {
    cases: specimens.length,
    distinct: countDistinct(specimens),
    inputs: inputs.map(describeInput),
    samples: [...new Set(texts)].sort((a, b) => a.length - b.length),
  };
}

function countDistinct(all: readonly { fingerprint: number }[]): number {
  return new Set(all.map(({ fingerprint }) => fingerprint)).size;
}

function describeInput(readings: readonly Reading[]): InputProfile {
  const isNumber = readings.every(({ magnitude }) => magnitude !== undefined);
  const sizes = readings.map(({ size, magnitude }) => (isNumber ? (magnitude as number) : size)).sort((a, b) => a - b);
  const max = sizes[sizes.length - 1];
  const after = (from: number): number => (from === 0 || max <= 12 ? from + 1 : from * (max < 4096 ? 2 : 10));
  const histogram: InputProfile["histogram"] = [];
  for (let from = 0; from <= max; from = after(from)) {
    const to = after(from);
    histogram.push([from, sizes.filter((size) => size >= from && size < to).length]);
  }
  return {
    name: readings[0].name,
    measure: isNumber ? "magnitude" : "size",
    distinct: countDistinct(readings),
    min: sizes[0],
    median: sizes[sizes.length >> 1],
    max,
    histogram,
    distribution: distributionOf(readings),
  };
}
