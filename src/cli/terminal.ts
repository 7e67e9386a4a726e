import picocolors from "picocolors";
import stringWidth from "string-width";
import { cutStrings } from "../lib/value/long-strings.js";
import type { Palette } from "../lib/value/palette.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with the escape character
const COLOUR_CODE = /(\u001b\[[\d;]*m)/;

export function paletteFor(isTerminal: boolean | undefined): Palette {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR ? FORCE_COLOR !== "0" && FORCE_COLOR !== "false" : undefined;
  return picocolors.createColors(NO_COLOR ? false : (forced ?? (Boolean(isTerminal) && TERM !== "dumb")));
}

/** Cuts a line to a display width: first the middle of its long strings, and then its end. */
export function cutLine(line: string, columns: number): string {
  const fits = (text: string): boolean => cutEnd(text, columns) === text.replaceAll("\t", "  ");
  const shortened = cutStrings(line, columns, fits);
  const cut = cutEnd(shortened, columns);
  // A string that is cut twice, with no room for its length, says less than its head alone.
  return shortened === line || cut.includes("*/") ? cut : cutEnd(line, columns);
}

/** Colour codes are all kept, and no character is split. */
function cutEnd(line: string, columns: number): string {
  const parts = line.replaceAll("\t", "  ").split(COLOUR_CODE);
  const text = parts.filter((_, i) => i % 2 === 0).join("");
  const wide = text.replace(/[ -~─-╿✓✗·…]/g, "").length;
  if (text.length + wide <= columns) return parts.join("");

  // Finds the end of the longest start that leaves room for an ellipsis, and whether all of it fits after all.
  let width = 0;
  let end = 0;
  // No character that matters is longer than this, and segmenting a huge line would take long.
  const start = text.slice(0, 32 * (columns + 1));
  const characters = wide === 0 ? start : Array.from(new Intl.Segmenter().segment(start), ({ segment }) => segment);
  for (const character of characters) {
    width += wide === 0 ? 1 : stringWidth(character);
    if (width > columns) break;
    if (width < columns) end += character.length;
  }
  if (width <= columns && start === text) return parts.join("");

  let left = end;
  const kept = parts.map((part, i) => {
    if (i % 2 === 1) return part;
    const room = left;
    left -= part.length;
    return room < 0 ? "" : left < 0 ? `${part.slice(0, room)}…` : part;
  });
  return kept.join("");
}
