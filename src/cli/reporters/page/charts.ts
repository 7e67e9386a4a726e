import type { InputProfile, Profile } from "../../../lib/case/statistics/profile.js";
import type { Table } from "../../../lib/case/statistics/table.js";
import { count, percentage } from "../../../lib/value/text.js";
import type { PropertyResult } from "../../../runner/events.js";
import { type Child, el, section } from "./dom.js";

const MAX_ROWS = 20;
/** Fewer cases say little of a generator. */
const MIN_CASES = 20;

/** Signs that a property tested less than its count of cases suggests. */
export function doubtsOf({ status, profile, statistics = [], runs, discards }: PropertyResult): string[] {
  const unmet = statistics.flatMap(({ rows }) => rows).some(({ percent, required = 0 }) => percent < required);
  const doubts = unmet ? ["coverage unmet"] : [];
  // A proof has tried every input there is, and a failure has ended its run early.
  if (status !== "passed" || runs < MIN_CASES) return doubts;
  if (discards > runs) doubts.push(`${share(discards, runs + discards)} discarded`);
  if (!profile) return doubts;
  const { cases, distinct, inputs } = profile;
  if (2 * distinct < cases) doubts.push(`${share(cases - distinct, cases)} repeats`);
  for (const { name, measure, histogram } of inputs) {
    const empty = histogram[0][1];
    if (measure === "size" && 2 * empty > cases) doubts.push(`${name}: ${share(empty, cases)} empty`);
  }
  return doubts;
}

/** Rounded down, so that only all is 100%. */
function share(part: number, whole: number): string {
  return `${Math.floor((100 * part) / whole)}%`;
}

export function charts({ profile, statistics = [], runs, discards }: PropertyResult): Child[] {
  if (runs + discards === 0) return [];
  const samples = profile?.samples.map((text) => el("li", el("code", text))) ?? [];
  return [
    el("div.charts", casesChart(runs, discards, profile), ...(profile?.inputs.map(inputChart) ?? [])),
    statistics.length > 0 && el("div.charts.wide", ...statistics.map(tableChart)),
    samples.length > 0 && section("Sample inputs", el("ul.code.samples", ...samples)),
  ];
}

function figure(title: string, note: string, ...content: Child[]): HTMLElement {
  return el("figure", el("figcaption", el("b", title), el("span.dim", note)), ...content);
}

function bar(label: string, percent: number, amount: string, required?: number): HTMLElement {
  const track = el("span.track", el("i"));
  track.style.setProperty("--share", `${percent}%`);
  if (required !== undefined) track.appendChild(el("u")).style.left = `${required}%`;
  const needs = required !== undefined && el("small", ` needs ${required}%`);
  const row = el("div.bar", el("span.label", label, needs), track, el("span.amount", percentage(percent)));
  row.classList.toggle("unmet", percent < (required ?? 0));
  row.title = amount;
  return row;
}

function casesChart(runs: number, discards: number, profile: Profile | undefined): HTMLElement {
  const tried = runs + discards;
  const { distinct = 0, cases = 0 } = profile ?? {};
  return figure(
    "Cases",
    count(tried, "tried", "tried"),
    bar("ran", (100 * runs) / tried, count(runs, "case")),
    el("div.wasted", bar("discarded", (100 * discards) / tried, count(discards, "discard"))),
    profile && bar("distinct", (100 * distinct) / cases, `${distinct} of ${cases}`),
    profile && el("p.dim", `${distinct} distinct of ${count(cases, "case")} measured`),
  );
}

function tableChart({ kind, name = "", total, rows, others }: Table): HTMLElement {
  const shown = rows.filter((row, i) => i < MAX_ROWS || row.required !== undefined);
  const rest = rows.reduce((sum, row) => (shown.includes(row) ? sum : sum + row.count), others);
  const restLabel = `${others > 0 ? "over " : ""}${count(rows.length - shown.length, "other")}`;
  return figure(
    { labels: "Labels", collected: "Collected", table: name }[kind],
    kind === "table" ? count(total, "entry", "entries") : count(total, "case"),
    ...shown.map((row) => bar(row.label, row.percent, count(row.count, "time"), row.required)),
    rest > 0 && el("div.dim", bar(restLabel, (100 * rest) / total, count(rest, "time"))),
  );
}

/** 1,500 as "1.5k". */
function brief(n: number): string {
  if (n >= 1e15) return "1e15+";
  const power = Math.max(0, Math.floor(Math.log10(n) / 3));
  return power === 0
    ? String(n)
    : `${Number((n / 1000 ** power).toFixed(n < 10 * 1000 ** power ? 1 : 0))}${" kMGT"[power]}`;
}

function columns({ histogram }: InputProfile): HTMLElement[] {
  const tallest = Math.max(...histogram.map(([, cases]) => cases));
  return histogram.map(([, cases]) => {
    const column = el(cases > 0 ? "i" : "i.none");
    column.style.height = `${(100 * cases) / tallest}%`;
    return column;
  });
}

function inputChart(input: InputProfile): HTMLElement {
  const { name, measure, distinct, min, median, max, histogram } = input;
  const stride = Math.ceil(histogram.length / 9);
  const bins = columns(input).map((column, i) => {
    const [from, cases] = histogram[i];
    const to = (histogram[i + 1]?.[0] ?? max + 1) - 1;
    const bin = el("div", el("div.column", column), el("small", i % stride === 0 && brief(from)));
    bin.title = `${measure} ${from}${to > from ? ` to ${to}` : ""}: ${count(cases, "case")}`;
    return bin;
  });
  const chart = el("div.histogram", ...bins);
  chart.role = "img";
  chart.ariaLabel = bins.map(({ title }) => title).join("; ");
  const spread = min === max ? `always ${brief(min)}` : `${brief(min)} to ${brief(max)}, median ${brief(median)}`;
  return figure(name, measure, chart, el("p.dim", `${spread} · ${distinct} distinct`));
}

/** The input that varies most, small enough for a property's line. */
export function sparkline(profile: Profile | undefined): HTMLElement {
  const breadth = ({ histogram }: InputProfile): number => histogram.filter(([, cases]) => cases > 0).length;
  const widest = profile?.inputs.toSorted((a, b) => breadth(b) - breadth(a))[0];
  const line = el("span.sparkline", ...(widest ? columns(widest) : []));
  if (widest) line.title = `The ${widest.measure} of ${widest.name}`;
  return line;
}
