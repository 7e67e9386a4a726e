import { compareText, count, isShortOf, percentage, quote } from "../../value/text.js";
import { type TableTally, totalOf } from "./label-counts.js";

/** How sure `checkCoverage` has to be. */
export interface Confidence {
  /** The verdict is wrong in less than one of so many runs. 1e9 by default. */
  certainty?: number;
  /** A true rate between this share of a requirement and the whole may pass or fail. 0.9 by default. */
  tolerance?: number;
}

/** A table that is still empty after so many cases is taken to be always empty. */
const MAX_EMPTY_CASES = 10_000;

/** One `t.cover`, or one entry of a `t.coverTable`, with what was seen of it. */
export interface Requirement {
  table: TableTally;
  label: string;
  percent: number;
  hits: number;
  total: number;
}

export function requirementsOf(tables: readonly TableTally[], runs: number): Requirement[] {
  const requirements = tables.flatMap((table) =>
    table.rows.flatMap(({ label, count: hits, required: percent }) =>
      percent ? { table, label, percent, hits, total: totalOf(table, runs) } : [],
    ),
  );
  return requirements.sort((a, b) => compareText(a.label, b.label));
}

/** Whether the cases that ran fall short, whatever further ones might show. */
export function fallsShort({ percent, hits, total }: Requirement): boolean {
  return total === 0 || isShortOf((100 * hits) / total, percent);
}

/**
 * What a sample shows of the true rate, by Chernoff's bound. Round `round` (from 0) may spend half
 * the risk of the one before, so that all the rounds together keep to `certainty`.
 */
export function weigh(
  { table, percent, hits, total }: Requirement,
  { runs, round, requirements }: { runs: number; round: number; requirements: number },
  { certainty = 1e9, tolerance = 0.9 }: Confidence = {},
): "met" | "unmet" | "unsure" {
  if (total === 0) return runs < MAX_EMPTY_CASES ? "unsure" : "unmet";
  const [seen, wanted] = [hits / total, percent / 100];
  // The entries of one case are not independent, so together they count as one trial at most.
  const trials = table.kind === "table" ? total / table.widest : total;
  const evidence = Math.log(requirements) + Math.log(certainty) + (round + 1) * Math.LN2;
  const rulesOut = (rate: number): boolean => trials * divergence(seen, rate) > evidence;
  if (seen < wanted && rulesOut(wanted)) return "unmet";
  return seen > tolerance * wanted && rulesOut(tolerance * wanted) ? "met" : "unsure";
}

/** The Kullback–Leibler divergence between two coins. */
function divergence(seen: number, rate: number): number {
  const term = (p: number, q: number): number => (p === 0 ? 0 : p * Math.log(p / q));
  return term(seen, rate) + term(1 - seen, 1 - rate);
}

export function describeShortfall({ table, label, percent, hits, total }: Requirement): string {
  const whole =
    table.name === undefined ? count(total, "case") : `${count(total, "entry", "entries")} in ${quote(table.name)}`;
  const share = percentage(total && (100 * hits) / total, percent);
  return `Insufficient coverage: ${quote(label)} is ${share} of ${whole}, but ${percent}% is required.`;
}
