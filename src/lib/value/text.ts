const INVISIBLE =
  /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Co}\p{Z}\p{M}\p{Default_Ignorable_Code_Point}\u{1fbfa}-\u{10ffff}\ufffd-\uffff]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeChar(char: string): string {
  const hex = (char.codePointAt(0) as number).toString(16);
  return SHORT_ESCAPES[char] ?? (hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, "0")}`);
}

/** One UTF-16 unit as `\uXXXX`, which JSON and regular expressions both read. */
export function escapeUnit(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** A string literal in which every character can be seen. */
export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replace(INVISIBLE, escapeChar)}"`;
}

/** Users' text as it can safely reach a terminal: colours are dropped, and other control characters escaped. */
export function inert(text: string): string {
  return text
    .replace(/\p{Cc}\[[\d;]*m|\r(?=\n)/gu, "")
    .replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escapeChar);
}

export function indent(text: string, prefix = "  "): string {
  return text.replace(/^(?=.)/gm, prefix);
}

/** "1 case", "1,000 cases". */
export function count(n: number, singular: string, plural = `${singular}s`): string {
  // Not `toLocaleString`, whose first call loads locale data for longer than most properties run.
  return `${String(n).replace(/\B(?=(\d{3})+$)/g, ",")} ${n === 1 ? singular : plural}`;
}

/** At most about `max` characters of `text`, and a count of the rest. */
export function clip(text: string, max: number): string {
  if (text.length <= max + 30) return text;
  const head = text.slice(0, max).replace(/\p{Cs}$/u, "");
  return `${head}… (${count(text.length - head.length, "more character")})`;
}

/** "a, b, c and 7 more". */
export function listSome<T>(items: readonly T[], max: number, print: (item: T) => string): string {
  const rest = items.length > max ? ` and ${count(items.length - max, "more", "more")}` : "";
  return (
    items
      .slice(0, max)
      .map((item) => print(item))
      .join(", ") + rest
  );
}

/** An order of strings that no locale changes. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** A name that cannot start a new line or move the cursor. */
export function oneLine(text: string): string {
  return inert(text).replaceAll("\n", "\\n");
}

/** The slack is for rounding: 1 of 3 meets a requirement of 100 / 3. */
export function isShortOf(percent: number, required = 0): boolean {
  return percent < required * (1 - 1e-12);
}

/** Never rounds to none or to all what was not so, nor up to a requirement that it is short of. */
export function percentage(percent: number, required?: number): string {
  let digits = 1;
  while (isShortOf(percent, required) && !isShortOf(Number(percent.toFixed(digits)), required)) digits++;
  if (digits === 1 && percent > 0 && percent < 0.05) return "<0.1%";
  return digits === 1 && percent < 100 && percent >= 99.95 ? ">99.9%" : `${percent.toFixed(digits)}%`;
}
