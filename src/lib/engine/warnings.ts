import type { WarningKind, Warnings } from "../base/current.js";
import type { Context } from "../case/context.js";

/** "fail" makes the case fail, so that it is shrunk and saved. */
export type WarningLevel = "warn" | "fail" | "off";

type WarningSetting = WarningLevel | { [Kind in WarningKind]?: WarningLevel };

const LEVELS: readonly unknown[] = ["warn", "fail", "off"] satisfies WarningLevel[];

export const WARNING_KINDS: readonly string[] = [
  "discards",
  "exitCode",
  "identity",
  "idleAction",
  "mutation",
  "premise",
  "privateState",
  "prototype",
  "slowGenerator",
  "trivial",
  "unawaited",
  "unchecked",
] satisfies WarningKind[];

export function isWarningSetting(value: unknown): boolean {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return LEVELS.includes(value);
  return Object.entries(value).every(
    ([kind, level]) => WARNING_KINDS.includes(kind) && LEVELS.includes(level ?? "warn"),
  );
}

export function levelOf({ warnings }: { warnings?: WarningSetting }, kind: WarningKind): WarningLevel {
  const level = (typeof warnings === "string" ? warnings : warnings?.[kind]) ?? "warn";
  // No verdict may depend on the speed of the machine.
  return kind === "slowGenerator" && level === "fail" ? "warn" : level;
}

export function entriesOf(warnings: Warnings = {}): [WarningKind, string][] {
  return Object.entries(warnings) as [WarningKind, string][];
}

/** Turns each warning of a case into a fault, or drops it, if the settings say so. */
export function applyLevels(t: Context, settings: { warnings?: WarningSetting }): void {
  for (const [kind, message] of entriesOf(t.warnings)) {
    const level = levelOf(settings, kind);
    if (level !== "warn") delete t.warnings?.[kind];
    if (level === "fail" && t.status !== "discarded") t.fail({ kind: "returned", message, by: kind });
  }
}
