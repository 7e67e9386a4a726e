import { UsageError } from "../../base/usage.js";
import { show } from "../../value/show.js";
import { tagOf } from "../../value/tag.js";
import { clip } from "../../value/text.js";
import type { Table } from "./table.js";

// What `t.label` and its kin make of their arguments.

const MAX_LABEL_TEXT = 100;

/** What one case said of one label. */
export interface Observation {
  kind: Table["kind"];
  name?: string;
  label: string;
  occurred: boolean;
  required?: number;
  /** How often an action ran, and was skipped. */
  times?: number;
  skipped?: number;
}

function expectLabel(method: string, label: unknown): string {
  if (typeof label === "string") return clip(label, MAX_LABEL_TEXT);
  throw new UsageError(`t.${method}: a label must be a string, not ${clip(show(label), 200)}.`);
}

function expectPercent(method: string, percent: unknown): number {
  if (typeof percent === "number" && percent >= 0 && percent <= 100) return percent;
  throw new UsageError(`t.${method}: a percentage must be a number from 0 to 100, not ${clip(show(percent), 200)}.`);
}

export function labelled(method: string, occurred: unknown, label: string): Observation {
  return { kind: "labels", label: expectLabel(method, label), occurred: Boolean(occurred) };
}

export function covered(percent: number, occurred: unknown, label: string): Observation {
  const required = expectPercent("cover", percent);
  return { kind: "labels", label: expectLabel("cover", label), occurred: Boolean(occurred), required };
}

export function collected(value: unknown): Observation {
  return { kind: "collected", label: clip(show(value), MAX_LABEL_TEXT), occurred: true };
}

export function tabulated(table: string, labels: string | Iterable<string>): Observation[] {
  const name = expectLabel("tabulate", table);
  const isList = typeof labels === "object" && labels !== null && Symbol.iterator in labels;
  return Array.from(isList ? labels : [labels], (label) => {
    return { kind: "table", name, label: expectLabel("tabulate", label), occurred: true };
  });
}

export function tableCovered(table: string, percents: Readonly<Record<string, number>>): Observation[] {
  const name = expectLabel("coverTable", table);
  if (tagOf(percents) !== "Object") {
    throw new UsageError(`t.coverTable takes { label: percent }, not ${clip(show(percents), 200)}.`);
  }
  return Object.entries(percents).map(([label, percent]) => {
    const required = expectPercent("coverTable", percent);
    return { kind: "table", name, label: expectLabel("coverTable", label), occurred: false, required };
  });
}
