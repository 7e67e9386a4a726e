/** A string literal, as `quote` writes it. */
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/;
const COMMENT = /\/\*.*?\*\//;
const REGEXP = /(?<=^|[[( ])\/(?! )(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/[\\\n])+\/(?=[a-z]*(?:$|[,\])]| }))/;
const TOKEN = new RegExp(`(${STRING.source}|${COMMENT.source}|${REGEXP.source})`, "m");

/** Splits printed text into code, at the even indexes, and strings, comments and regular expressions, at the odd. */
export function splitPrint(print: string): string[] {
  return print.split(TOKEN);
}

/** The text that a string literal stands for, unless it is none. */
export function unquote(literal: string): string | undefined {
  if (!literal.startsWith('"')) return undefined;
  try {
    const toJson = (all: string, code?: string): string =>
      code ? String.fromCodePoint(Number.parseInt(code, 16)) : all;
    return JSON.parse(literal.includes("\\u{") ? literal.replace(/\\(?:u\{([\da-f]{5,6})\}|.)/g, toJson) : literal);
  } catch {
    return undefined;
  }
}

/** A comment that can follow an expression. */
export function comment(text: string): string {
  return ` /* ${text.replaceAll("*/", "*\\/").replaceAll("\n", " ")} */`;
}
