import type { InputProfile, Profile } from "../../../lib/case/statistics/profile.js";
import type { Table } from "../../../lib/case/statistics/table.js";
import { describeAction, describeTotal } from "../../../lib/report/statistics.js";
import { count, isShortOf, percentage } from "../../../lib/value/text.js";
import type { PropertyResult } from "../../../runner/events.js";
import { type Child, el, section } from "./dom.js";
import { distributionIn, histogram, spreadOf } from "./histogram.js";

const MAX_ROWS = 20;
/** Fewer cases say little of a generator. */
const MIN_CASES = 20;
/** An optional value may well be missing half of the time. */
const MOSTLY = 0.75;

/** Signs that a property tested less than its count of cases suggests. */
export function doubtsOf({ status, profile, statistics = [], runs, discards }: PropertyResult): string[] {
  const unmet = statistics.flatMap(({ rows }) => rows).some(({ percent, required }) => isShortOf(percent, required));
  const doubts = unmet ? ["coverage unmet"] : [];
  // A proof has tried every input there is, and a failure has ended its run early.
  if (status !== "passed" || runs < MIN_CASES) return doubts;
  if (discards > runs) doubts.push(`${share(discards, runs + discards)} discarded`);
  if (!profile) return doubts;
  const { cases, distinct, inputs } = profile;
  if (2 * distinct < cases) doubts.push(`${share(cases - distinct, cases)} repeats`);
  for (const input of inputs) {
    const { scale, others } = distributionIn(input);
    const isSized = input.measure === "size" && scale?.of === "size";
    // The first bin of the histogram holds the missing values too.
    const missing = others.filter(([name]) => name === "undefined" || name === "null");
    const empty = isSized ? missing.reduce((rest, [, cases]) => rest - cases, input.histogram[0][1]) : 0;
    if (2 * empty > cases) doubts.push(`${input.name}: ${share(empty, cases)} empty`);
    for (const [name, total] of missing)
      if (total > MOSTLY * cases) doubts.push(`${input.name}: ${share(total, cases)} ${name}`);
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

function bar(label: string, percent: number, amount: string, required?: number, remark?: string): HTMLElement {
  const track = el("span.track", el("i"));
  track.style.setProperty("--share", `${percent}%`);
  if (required !== undefined) track.appendChild(el("u")).style.left = `${required}%`;
  const note = required === undefined ? remark : `needs ${required}%`;
  const row = el(
    "div.bar",
    el("span.label", label, note && el("small", ` ${note}`)),
    track,
    el("span.amount", percentage(percent, required)),
  );
  row.classList.toggle("unmet", isShortOf(percent, required));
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

function tableChart(table: Table): HTMLElement {
  const { kind, name = "", total, rows, others } = table;
  const shown = rows.filter((row, i) => i < MAX_ROWS || row.required !== undefined);
  const rest = rows.reduce((sum, row) => (shown.includes(row) ? sum : sum + row.count), others);
  const restLabel = `${others > 0 ? "over " : ""}${count(rows.length - shown.length, "other")}`;
  return figure(
    { labels: "Labels", collected: "Collected", table: name, actions: name }[kind],
    describeTotal(table),
    ...shown.map((row) => bar(row.label, row.percent, count(row.count, "time"), row.required, describeAction(row))),
    rest > 0 && el("div.dim", bar(restLabel, (100 * rest) / total, count(rest, "time"))),
  );
}

function inputChart(input: InputProfile): HTMLElement {
  const { scale, others } = distributionIn(input);
  const total = [...(scale?.bins ?? []), ...others].reduce((sum, row) => sum + Number(row.at(-1)), 0);
  const facts = [scale && spreadOf(scale, others.length === 0), `${input.distinct} distinct`];
  return figure(
    input.name,
    (scale?.of === "size" ? "size" : "value") + (scale?.isLogarithmic ? ", log scale" : ""),
    scale && histogram(scale),
    ...others.map(([name, cases]) => bar(name, (100 * cases) / total, count(cases, "case"))),
    el("p.dim", facts.filter(Boolean).join(" · ")),
  );
}
