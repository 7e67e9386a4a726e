import { listSome, quote } from "../../value/text.js";
import type { TableTally } from "./label-counts.js";
import type { Observation } from "./observe.js";

const MAX_LISTED = 5;

/** How often one action ran and was skipped in one case. */
export function actionCounts(label: string, ran: number, skipped: number): Observation {
  return { kind: "actions", name: "Actions", label, occurred: ran > 0, times: ran, skipped };
}

/** The warning about actions that ran in no case. */
export function describeIdleActions(tables: readonly TableTally[]): string | undefined {
  const idle = tables.find(({ kind }) => kind === "actions")?.rows.filter(({ count }) => count === 0) ?? [];
  if (idle.length === 0) return undefined;
  const names = listSome(idle, MAX_LISTED, ({ label }) => quote(label));
  const advice = idle.some(({ skipped }) => skipped)
    ? "Check that the other actions can meet its precondition."
    : "Raise its weight, steps or runs.";
  return idle.length === 1
    ? `The action ${names} never ran, so nothing tested it. ${advice}`
    : `The actions ${names} never ran, so nothing tested them. ${advice.replace("its", "each one's")}`;
}
