import { UsageError } from "../../base/usage.js";
import { compareText } from "../../value/text.js";
import type { Observation } from "./observe.js";
import type { Row, Table } from "./table.js";

/** The most labels that a table keeps apart, and the most tables. */
const MAX_LABELS = 1000;

/** One table of a range of cases, as plain data. */
export interface TableTally extends Pick<Table, "kind" | "name"> {
  /** How often any label occurred, those no longer kept included. */
  entries: number;
  /** The most entries that one case made. */
  widest: number;
  rows: Omit<Row, "percent">[];
}

interface CountedRow extends Pick<Row, "count" | "required" | "skipped"> {
  lastCase: number;
}

class Counter {
  entries = 0;
  widest = 0;
  /** The last case that made an entry, and how many it made. */
  private lastCase = -1;
  private width = 0;
  private rows = new Map<string, CountedRow>();

  constructor(
    readonly kind: Table["kind"],
    readonly name: string | undefined,
  ) {}

  observe({ label, occurred, required, times = 1, skipped }: Observation, index: number): void {
    const row = this.row(label, required, skipped);
    // A label counts once a case, but a table counts every entry.
    if (!occurred || (row.lastCase === index && !countsEntries(this.kind))) return;
    row.count += times;
    row.lastCase = index;
    this.entries += times;
    this.width = this.lastCase === index ? this.width + 1 : 1;
    this.lastCase = index;
    this.widest = Math.max(this.widest, this.width);
  }

  absorb({ entries, widest, rows }: TableTally): void {
    this.entries += entries;
    this.widest = Math.max(this.widest, widest);
    for (const { label, count, required, skipped } of rows) this.row(label, required, skipped).count += count;
  }

  tally(): TableTally {
    this.trim();
    const { kind, name, entries, widest } = this;
    const rows = Array.from(this.rows, ([label, { count, required, skipped }]) => {
      return { label, count, ...(required !== undefined && { required }), ...(skipped !== undefined && { skipped }) };
    });
    return { kind, ...(name !== undefined && { name }), entries, widest, rows };
  }

  private row(label: string, required: number | undefined, skipped: number | undefined): CountedRow {
    let row = this.rows.get(label);
    if (!row) {
      if (this.rows.size >= 3 * MAX_LABELS) this.trim();
      row = { count: 0, required, lastCase: -1 };
      this.rows.set(label, row);
    }
    if (required !== undefined) row.required = Math.max(required, row.required ?? 0);
    if (skipped !== undefined) row.skipped = skipped + (row.skipped ?? 0);
    return row;
  }

  /**
   * Keeps the labels that sort first, not the commonest. One that is among the first of a whole run
   * is so in every part of it too, so its count is exact however the cases were divided.
   */
  private trim(): void {
    if (this.rows.size <= MAX_LABELS) return;
    const rows = [...this.rows].sort(([a], [b]) => byText(a, b));
    const required = rows.filter(([, row]) => row.required !== undefined);
    if (required.length > MAX_LABELS) throw tooMany("coverage requirements");
    this.rows = new Map([...rows.slice(0, MAX_LABELS), ...required]);
  }
}

/** Shorter first, so that numbers come in order. */
function byText(a: string, b: string): number {
  return a.length - b.length || compareText(a, b);
}

function tooMany(things: string): UsageError {
  return new UsageError(`A property may have at most 1,000 ${things}. Does a name depend on the input?`);
}

/** Counts the labels of cases, in bounded memory. */
export class LabelCounts {
  private readonly tables = new Map<string, Counter>();
  private cases = 0;

  addCase(observations: readonly Observation[]): void {
    for (const observation of observations) this.counter(observation).observe(observation, this.cases);
    this.cases++;
  }

  absorb(tables: readonly TableTally[]): this {
    for (const table of tables) this.counter(table).absorb(table);
    return this;
  }

  tally(): TableTally[] {
    return Array.from(this.tables.values(), (counter) => counter.tally());
  }

  private counter({ kind, name }: Pick<Table, "kind" | "name">): Counter {
    const key = kind === "table" ? `table ${name}` : kind;
    let counter = this.tables.get(key);
    if (!counter) {
      if (this.tables.size >= MAX_LABELS) throw tooMany("tables");
      counter = new Counter(kind, name);
      this.tables.set(key, counter);
    }
    return counter;
  }
}

function countsEntries(kind: Table["kind"]): boolean {
  return kind === "table" || kind === "actions";
}

/** What a table's percentages are of. */
export function totalOf({ kind, entries }: TableTally, runs: number): number {
  return countsEntries(kind) ? entries : runs;
}

const ORDER = ["labels", "collected", "table", "actions"];

export function statisticsOf(tables: readonly TableTally[], runs: number): Table[] {
  const statistics = tables.map((table): Table => {
    const { kind, name, entries } = table;
    const total = totalOf(table, runs);
    const rows = table.rows.map((row) => ({ ...row, percent: total && (100 * row.count) / total }));
    rows.sort((a, b) => b.count - a.count || byText(a.label, b.label));
    const others = rows.reduce((rest, row) => rest - row.count, entries);
    return { kind, ...(name !== undefined && { name }), total, rows, others };
  });
  // Tables are met in the order of the cases, whichever worker ran them.
  return statistics.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}
