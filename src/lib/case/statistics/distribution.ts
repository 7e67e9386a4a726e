import { groupBy } from "../../base/group.js";
import { compareText } from "../../value/text.js";

/** What a chart needs of an input that has no size worth telling. */
export interface Scalar {
  /** "number" and "date" have a `value`. Any other kind is the value's own name, such as "true" or "NaN". */
  kind: string;
  value?: number;
}

export function scalarOf(input: unknown, isHidden: (value: unknown) => boolean): Scalar | undefined {
  const scalar = classify(input);
  return scalar && isHidden(input) ? { kind: "hidden" } : scalar;
}

function classify(input: unknown): Scalar | undefined {
  if (input === undefined || input === null || typeof input === "boolean") return { kind: String(input) };
  if (typeof input === "number" || typeof input === "bigint") {
    const value = Number(input);
    if (Number.isFinite(value)) return { kind: "number", value: value + 0 };
    return { kind: typeof input === "bigint" ? "beyond 1e308" : String(value) };
  }
  try {
    const value = input instanceof Date ? Date.prototype.getTime.call(input) : undefined;
    if (value === undefined) return undefined;
    return Number.isNaN(value) ? { kind: "Invalid Date" } : { kind: "date", value };
  } catch {
    // A proxy may refuse to be looked at.
    return undefined;
  }
}

/** The values of one input, as its chart shows them. */
export interface Distribution {
  /** Missing if all values are among `others`. */
  scale?: Scale;
  /** The values that have no place on the scale, such as `true`, `NaN` and `undefined`, the commonest first. */
  others: [name: string, cases: number][];
}

export interface Scale {
  /** A date is in milliseconds since 1970. */
  of: "number" | "date" | "size";
  isLogarithmic: boolean;
  min: number;
  median: number;
  max: number;
  /** Each runs from one bound to the other, of which it holds the lower; on a logarithmic scale, that nearer to zero. */
  bins: [from: number, to: number, cases: number][];
}

const MAX_BINS = 12;
/** If the largest value is so many times the median, equal bins would put most cases in one. */
const SKEW = 20;
/** A date is far if it lies so many times the span of the middle half beyond that half. */
const FAR = 5;
const YEAR_MS = 365.2425 * 86_400_000;

export function distributionOf(readings: readonly { size: number; scalar?: Scalar }[]): Distribution {
  const groups = groupBy(readings, ({ scalar }) => scalar?.kind ?? "size");
  const kinds = new Map(
    Array.from(groups, ([kind, all]) => [kind, all.map(({ size, scalar }) => scalar?.value ?? size)]),
  );
  // An input that is not hidden may equal one that is, by chance.
  if ([...kinds.keys()].some((kind) => !["hidden", "undefined", "null"].includes(kind))) kinds.delete("hidden");
  setAsideFarDates(kinds);
  const sorted = [...kinds].sort(([a, x], [b, y]) => y.length - x.length || compareText(a, b));
  const main = sorted.find(([kind]) => Object.hasOwn(PLURALS, kind));
  const others = sorted.filter((each) => each !== main);
  return {
    ...(main && { scale: scaleOf(main[0] as Scale["of"], main[1]) }),
    others: others.map(([kind, values]) => [PLURALS[kind] ?? kind, values.length]),
  };
}

/** A few dates at the ends of time would leave all the others in one bin. */
function setAsideFarDates(kinds: Map<string, number[]>): void {
  const dates = kinds.get("date")?.sort((a, b) => a - b) ?? [];
  const [low, high] = [0.25, 0.75].map((share) => dates[Math.floor(share * dates.length)]);
  if (!(low < high)) return;
  const [from, to] = [low - FAR * (high - low), high + FAR * (high - low)];
  const groups = {
    "far earlier": dates.filter((date) => date < from),
    date: dates.filter((date) => date >= from && date <= to),
    "far later": dates.filter((date) => date > to),
  };
  for (const [kind, values] of Object.entries(groups)) if (values.length > 0) kinds.set(kind, values);
}

const PLURALS: Record<string, string> = { number: "numbers", date: "dates", size: "other values" };

function scaleOf(of: Scale["of"], values: number[]): Scale {
  values.sort((a, b) => a - b);
  const [min, median, max] = [values[0], values[values.length >> 1], values[values.length - 1]];
  const magnitudes = values.flatMap((value) => Math.abs(value) || []).sort((a, b) => a - b);
  const isWhole = values.every(Number.isInteger);
  const isFew = min === max || (isWhole && max - min <= MAX_BINS);
  const largest = magnitudes[magnitudes.length - 1];
  const isLogarithmic = of !== "date" && !isFew && largest > SKEW * magnitudes[magnitudes.length >> 1];
  const ranges = isFew
    ? Array.from(new Set(Array.from({ length: max - min + 1 }, (_, i) => min + i)), (n): Range => [n, n])
    : isLogarithmic
      ? logarithmic(magnitudes[0], largest, min, max, isWhole)
      : pairs(of === "date" ? times(min, max) : linear(min, max, isWhole));
  const bins = ranges.map(([from, to]): Scale["bins"][number] => [from, to, 0]);
  for (const value of values) {
    const at = isLogarithmic && value < 0 ? bins.findIndex(([, to]) => value <= to) : lastFrom(bins, value);
    bins[Math.max(0, at)][2]++;
  }
  return { of, isLogarithmic, min, median, max, bins };
}

type Range = [from: number, to: number];

function lastFrom(bins: Scale["bins"], value: number): number {
  return bins.findLastIndex(([from]) => from <= value);
}

function pairs(bounds: readonly number[]): Range[] {
  return bounds.slice(1).map((to, i) => [bounds[i], to]);
}

/** JSON has no infinity. */
function finite(bound: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(bound, Number.MAX_VALUE));
}

/** Round bounds, 1, 2 or 5 times a power of ten apart. */
function linear(min: number, max: number, isWhole: boolean): number[] {
  const least = max / MAX_BINS - min / MAX_BINS;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = Math.max(Number(isWhole), [1, 2, 5, 10].map((n) => n * power).find((n) => n >= least) ?? least);
  // Values that differ only in their last digits leave no room for bounds between them.
  if (!(step > 1e-13 * Math.abs(max) && step > 1e-300)) return [min, max];
  const first = Math.floor(min / step);
  const length = Math.max(1, (isWhole ? Math.floor(max / step) + 1 : Math.ceil(max / step)) - first) + 1;
  return Array.from({ length }, (_, i) => finite(Number(((first + i) * step).toPrecision(15))));
}

/** The starts of years, or else of days, unless the times are closer than that. */
function times(min: number, max: number): number[] {
  if (max - min < 3 * YEAR_MS) {
    const unit = [86_400_000, 3_600_000, 60_000, 1000].find((ms) => max - min >= 3 * ms) ?? 1;
    return linear(Math.floor(min / unit), Math.floor(max / unit), true).map((n) => n * unit);
  }
  const years = linear(new Date(min).getUTCFullYear(), new Date(max).getUTCFullYear(), true);
  // A year beyond what a date can hold ends at the extreme date.
  return years.map((year, i) => {
    const start = new Date(0).setUTCFullYear(year);
    return Number.isNaN(start) ? (i === 0 ? min : max) : start;
  });
}

/** Powers of ten, or of two for small whole numbers, on each side of zero that has values; and zero itself. */
function logarithmic(smallest: number, largest: number, min: number, max: number, isWhole: boolean): Range[] {
  const isBinary = isWhole && largest < 2 ** MAX_BINS;
  const exponentOf = (n: number): number => (isBinary ? 31 - Math.clz32(n) : Number(n.toExponential().split("e")[1]));
  const power = (exponent: number): number => (isBinary ? 2 ** exponent : Number(`1e${exponent}`));
  const [low, high] = [exponentOf(smallest), exponentOf(largest) + 1];
  const step = Math.ceil((high - low) / (min < 0 && max > 0 ? MAX_BINS / 2 : MAX_BINS));
  const first = Math.floor(low / step);
  const bounds = Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, i) =>
    finite(power((first + i) * step) || Number.MIN_VALUE),
  );
  const negative = pairs(bounds.map((bound) => -bound).reverse()).filter(([, to]) => min <= to);
  const positive = pairs(bounds).filter(([from]) => from <= max);
  return [...negative, ...(min <= 0 && max >= 0 ? [[0, 0] as Range] : []), ...positive];
}
