import type { ErrorReport } from "./error.js";
import { isA } from "./realm.js";
import { hasUnseenState, readState } from "./state.js";
import { quote } from "./text.js";

/** Shorter text turns up inside other words by accident, so it is concealed only where it stands alone. */
const DISTINCTIVE = 4;
/** Longer text is looked for in overlapping pieces of this length, since a message may quote only a part of it. */
const PIECE = 12;
const WORD = /[\p{L}\p{N}_]/u;
const MASK = "<hidden>";
/** A getter may give new instances without end. */
const MAX_READ = 1000;

/** The hidden values of a case, kept so as to strike them from the messages, notes and output that quote them. */
export class Secrets {
  private readonly pieces = new Set<string>();
  private readonly lengths = new Set<number>();
  private readonly seen = new Set<object>();
  private readonly unread: object[] = [];

  add(value: unknown): void {
    if (typeof value === "string") {
      const escaped = [quote(value), JSON.stringify(value)].map((literal) => literal.slice(1, -1));
      this.addTexts([value, ...escaped, ...value.split("\n")]);
    } else if (typeof value === "number") this.addTexts([String(value)]);
    else if (typeof value === "bigint") this.addTexts([String(value), `${value}n`]);
    else if (value instanceof Date) this.addTexts([value, value.toJSON(), value.getTime()].map(String));
    else if (typeof value === "object" && value !== null && !this.seen.has(value)) {
      this.seen.add(value);
      const isCollection = isA(value, Map) || isA(value, Set);
      for (const part of isCollection ? value : Object.values(value)) this.add(part);
      const isList = Array.isArray(value) || ArrayBuffer.isView(value);
      if (!isCollection && !isList && hasUnseenState(value)) this.unread.push(value);
    }
  }

  /** Adds the private state of the hidden instances. It runs their getters, so it is for a case that has ended. */
  readState(): void {
    const { unread } = this;
    for (let i = 0, end = unread.length + MAX_READ; i < Math.min(unread.length, end); i++) {
      for (const { value } of readState(unread[i])) this.add(value);
    }
    unread.length = 0;
  }

  conceal(text: string, onlyDistinctive = false): string {
    if (this.pieces.size === 0) return text;
    const struck = new Uint8Array(text.length);
    for (const length of this.lengths) {
      for (let at = 0, end = length; end <= text.length; at++, end++) {
        if (!this.pieces.has(text.slice(at, end))) continue;
        const isInWord = WORD.test(text[at - 1] ?? "") || WORD.test(text[end] ?? "");
        if (length >= DISTINCTIVE || !(isInWord || onlyDistinctive)) struck.fill(1, at, end);
      }
    }
    return text.replace(/[\s\S]/g, (unit, at) => (!struck[at] ? unit : struck[at - 1] ? "" : MASK));
  }

  /** Conceals every text in the report but its places in the source. */
  concealError(error: ErrorReport): ErrorReport {
    this.readState();
    if (this.pieces.size === 0) return error;
    const visit = (part: unknown): unknown => {
      if (typeof part === "string") return this.conceal(part);
      if (typeof part !== "object" || part === null) return part;
      if (Array.isArray(part)) return part.map(visit);
      return Object.fromEntries(
        Object.entries(part).map(([key, each]) => [key, key === "frames" ? each : visit(each)]),
      );
    };
    return visit(error) as ErrorReport;
  }

  private addTexts(texts: readonly string[]): void {
    for (const text of new Set(texts)) {
      if (text.trim() === "") continue;
      const length = Math.min(text.length, PIECE);
      this.lengths.add(length);
      for (let at = 0; at + length <= text.length; at++) this.pieces.add(text.slice(at, at + length));
    }
  }
}

const MAX_RECENT = 10_000;
const recent: unknown[] = [];
let made = 0;

/** Keeps the latest hidden values, for an error that no one case can be blamed for. */
export function noteHidden<T>(value: T): T {
  recent[made++ % MAX_RECENT] = value;
  return value;
}

/** From now on, tells whether a value is one of the hidden ones that have been made since. */
export function watchHidden(): (value: unknown) => boolean {
  const start = made;
  return (value) => {
    for (let i = Math.max(start, made - MAX_RECENT); i < made; i++) {
      if (Object.is(recent[i % MAX_RECENT], value)) return true;
    }
    return false;
  };
}

/** From now on, tells whether any hidden value has been made since. */
export function watchAnyHidden(): () => boolean {
  const start = made;
  return () => made !== start;
}

export function recentSecrets(): Secrets {
  const secrets = new Secrets();
  secrets.add(recent);
  return secrets;
}

export function forgetHidden(): void {
  recent.length = made = 0;
}
