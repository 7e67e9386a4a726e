import type { ErrorReport } from "./error.js";
import { quote } from "./text.js";

/** Shorter text turns up inside other words by accident, so it is concealed only where it stands alone. */
const DISTINCTIVE = 4;
const WORD = /[\p{L}\p{N}_]/u;
const MASK = "<hidden>";

/** The hidden values of a case, kept so as to strike them from the messages, notes and output that quote them. */
export class Secrets {
  private readonly texts = new Set<string>();
  private readonly seen = new Set<unknown>();

  get isEmpty(): boolean {
    return this.texts.size === 0;
  }

  add(value: unknown): void {
    if (typeof value === "string") {
      const escaped = [quote(value), JSON.stringify(value)].map((literal) => literal.slice(1, -1));
      for (const text of [value, ...escaped, ...value.split("\n")]) if (text.trim()) this.texts.add(text);
    } else if (typeof value === "number") this.texts.add(String(value));
    else if (typeof value === "bigint") this.texts.add(String(value)).add(`${value}n`);
    else if (value instanceof Date) this.texts.add(String(value)).add(String(value.toJSON())).add(String(+value));
    else if (typeof value === "object" && value !== null && !this.seen.has(value)) {
      this.seen.add(value);
      const parts = value instanceof Map || value instanceof Set ? value : Object.values(value);
      for (const part of parts) this.add(part);
    }
  }

  conceal(text: string): string {
    if (this.isEmpty) return text;
    const struck = new Uint8Array(text.length);
    for (const secret of this.texts) {
      for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + 1)) {
        const end = at + secret.length;
        const isInWord = WORD.test(text[at - 1] ?? "") || WORD.test(text[end] ?? "");
        if (secret.length >= DISTINCTIVE || !isInWord) struck.fill(1, at, end);
      }
    }
    return text.replace(/[\s\S]/g, (unit, at) => (!struck[at] ? unit : struck[at - 1] ? "" : MASK));
  }

  concealError(error: ErrorReport): ErrorReport {
    if (this.isEmpty) return error;
    const { message, comparison, causes } = error;
    return {
      ...error,
      message: this.conceal(message),
      ...(comparison && {
        comparison: { expected: this.conceal(comparison.expected), actual: this.conceal(comparison.actual) },
      }),
      ...(causes && { causes: causes.map((cause) => this.concealError(cause)) }),
    };
  }
}
