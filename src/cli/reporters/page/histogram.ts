import type { Distribution, Scale } from "../../../lib/case/statistics/distribution.js";
import type { InputProfile, Profile } from "../../../lib/case/statistics/profile.js";
import { count } from "../../../lib/value/text.js";
import { el } from "./dom.js";

/** About how many characters fit below a chart. */
const AXIS_LENGTH = 36;

/** A report from an earlier release, which `merge` may be given, has only the histogram. */
export function distributionIn({ distribution, measure, min, median, max, histogram }: InputProfile): Distribution {
  if (distribution) return distribution;
  const bins: Scale["bins"] = histogram.map(([from, cases], i) => [from, histogram[i + 1]?.[0] ?? max + 1, cases]);
  const of = measure === "size" ? "size" : "number";
  return { scale: { of, isLogarithmic: max > 12, min, median, max, bins }, others: [] };
}

/** 1,500,000 as "1.5M", but 2024 and 0.25 as they are. */
function brief(n: number, digits: number): string {
  const size = Math.abs(n);
  if (Number.isInteger(n) && size < 10_000) return String(n);
  if (size >= 1e15 || size < 1e-3) return n.toExponential(digits - 1).replace(/\.?0*e\+?/, "e");
  const power = size < 10_000 ? 0 : Math.floor(Math.log10(size) / 3);
  return `${Number((n / 1000 ** power).toPrecision(digits))}${" kMGT"[power]}`.trim();
}

/** Names points of a scale as briefly as still tells them apart. */
function namer({ of, min, max }: Scale, points: readonly number[]): (point: number) => string {
  const iso = (time: number): string => new Date(Math.max(-8.64e15, Math.min(time, 8.64e15))).toISOString();
  const days = (max - min) / 86_400_000;
  const names: ((point: number) => string)[] =
    of === "date"
      ? [
          ...(days > 3 * 365 ? [(time: number) => String(Number.parseInt(iso(time), 10))] : []),
          ...[14, 8, 5, 1].map((cut) => (time: number) => iso(time).slice(0, -cut).replace("T", " ")),
        ]
      : [3, 5, 8, 12].map((digits) => (n) => brief(n, digits));
  return names.find((name) => new Set(points.map(name)).size === new Set(points).size) ?? String;
}

function columns(counts: readonly number[]): HTMLElement[] {
  const tallest = Math.max(...counts);
  return counts.map((cases) => {
    const column = el(cases > 0 ? "i" : "i.none");
    column.style.height = `${(100 * cases) / tallest}%`;
    return column;
  });
}

export function histogram(scale: Scale): HTMLElement {
  const { of, bins } = scale;
  const name = namer(
    scale,
    bins.flatMap((bin) => bin.slice(0, 2)),
  );
  const labels = bins.map(([from]) => name(from));
  const stride = Math.ceil((bins.length * (Math.max(...labels.map(({ length }) => length)) + 1)) / AXIS_LENGTH);
  // Zero is always labelled.
  const anchor = Math.max(0, labels.indexOf("0"));
  const views = columns(bins.map(([, , cases]) => cases)).map((column, i) => {
    const [from, to, cases] = bins[i];
    const bin = el("div", el("div.column", column), el("small", (i - anchor) % stride === 0 && labels[i]));
    bin.classList.toggle("range", from !== to);
    const range = from === to ? name(from) : `${name(from)} up to ${name(to)}`;
    bin.title = `${of === "size" ? "size " : ""}${range}: ${count(cases, "case")}`;
    return bin;
  });
  const chart = el("div.histogram", ...views);
  chart.role = "img";
  chart.ariaLabel = views.map(({ title }) => title).join("; ");
  return chart;
}

/** `isAll`: no value lies off the scale. */
export function spreadOf(scale: Scale, isAll: boolean): string {
  const { min, median, max } = scale;
  const name = namer(scale, [min, max]);
  if (min === max) return `${isAll ? "always" : "otherwise"} ${name(min)}`;
  return `${name(min)} to ${name(max)}, median ${name(median)}`;
}

/** The input that varies most, small enough for a property's line. */
export function sparkline(profile: Profile | undefined): HTMLElement {
  const inputs = (profile?.inputs ?? []).map((input) => {
    const { scale, others } = distributionIn(input);
    const counts = scale?.bins.map(([, , cases]) => cases) ?? others.map(([, cases]) => cases);
    return { name: input.name, counts, breadth: counts.filter(Boolean).length };
  });
  const [widest] = inputs.sort((a, b) => b.breadth - a.breadth);
  const line = el("span.sparkline", ...(widest ? columns(widest.counts) : []));
  if (widest) line.title = `The spread of ${widest.name}`;
  return line;
}
