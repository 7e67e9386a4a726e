import { inert } from "../../lib/show/text.js";

/** A name that cannot start a new line or move the cursor. */
export function oneLine(text: string): string {
  return inert(text).replaceAll("\n", "\\n");
}

export function duration(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}
