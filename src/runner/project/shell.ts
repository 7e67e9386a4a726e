import type { Failure } from "../../lib/engine/result.js";
import { escapeUnit } from "../../lib/value/text.js";

// What the command and the adapters know of the shell that starts them, and that a report is pasted into.

/** A longer token would not survive a copy and paste, or some shells. */
const MAX_TOKEN = 2000;

export function isCi(): boolean {
  return !["", "0", "false"].includes(process.env.CI ?? "");
}

/** Whether a failure's token can reproduce it. Otherwise its whole run has to be repeated. */
export function hasUsableToken({ token, flaky, foundBy }: Failure): boolean {
  return token !== "" && !flaky && (token.length <= MAX_TOKEN || foundBy === "token");
}

/** A regular expression for exactly this text. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escapeUnit);
}

export function quoteWord(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A command line that sets some variables for that command alone. */
export function commandLine(variables: Record<string, string>, words: readonly string[]): string {
  const command = words.map(quoteWord).join(" ");
  const entries = Object.entries(variables);
  if (process.platform !== "win32")
    return [...entries.map(([name, value]) => `${name}=${quoteWord(value)}`), command].join(" ");
  return `cmd /c "${entries.map(([name, value]) => `set ${name}=${value}&& `).join("")}${command}"`;
}
