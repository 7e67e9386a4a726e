import { inert } from "../../lib/show/text.js";
import type { PropertyName } from "../../runner/events.js";

/** A name that cannot start a new line or move the cursor. */
export function oneLine(text: string): string {
  return inert(text).replaceAll("\n", "\\n");
}

export function keyOf({ file, name }: PropertyName): string {
  return `${file}\n${name}`;
}

export function duration(ms: number): string {
  return ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`;
}
