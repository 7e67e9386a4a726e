/** How often each of some labels occurred. */
export interface Table {
  /**
   * "labels" come from `t.label`, `t.classify` and `t.cover`, "collected" from `t.collect`, a "table" from `t.tabulate`,
   * and "actions" from `t.repeat` and `t.linearizable`.
   */
  kind: "labels" | "collected" | "table" | "actions";
  /** Of a "table", and of the "actions". */
  name?: string;
  /** What the percentages are of: the entries of a "table", the steps that ran for "actions", and otherwise the cases. */
  total: number;
  /** The commonest first. */
  rows: Row[];
  /** The occurrences of labels past the 1,000 that a table keeps apart. */
  others: number;
}

export interface Row {
  label: string;
  count: number;
  percent: number;
  /** The percentage that `t.cover` or `t.coverTable` asked for. */
  required?: number;
  /** How often an action was skipped. */
  skipped?: number;
}
