import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import type { Literal } from "../../../lib/random/literals.js";
import { cacheFolder } from "../../project/root.js";
import { literalsIn } from "./scan.js";
import { tokensOf } from "./tokens.js";

/** The most literals for one file: of those that the code compares something with, and of the rest. */
const MOST = { compared: 600, other: 300 };
/** The rest of so long a module is mostly data. */
const MAX_SCANNED = 200_000;
/** A shorter module is scanned sooner than a file is read. */
const MIN_CACHED = 2000;
/** Any run tries the smallest integers. */
const COMMON = 2;
/** It can take long to find a match for Unicode properties, look-arounds, back-references or many repeats. */
const SLOW_PATTERN = /\\[pPk1-9]|\(\?<?[=!]|\d{3}\}|.{200}/;

/** Chooses the literals for the random cases of files. It reads modules as they are written, so no bundler bears on it. */
export class LiteralIndex {
  private readonly known = new Map<string, { text: string; literals: Literal[] }>();
  private installedAt: number | undefined;

  constructor(private readonly root: string) {}

  /** `modules` are those that a file reaches, the nearest first. */
  literalsOf(modules: Iterable<{ path: string; text: string }>): Literal[] {
    const selection = new Selection();
    for (const { path, text } of modules) {
      if (selection.isFull) break;
      if (this.known.get(path)?.text !== text) this.known.set(path, { text, literals: this.read(path, text) });
      for (const literal of this.known.get(path)?.literals ?? []) selection.add(literal);
    }
    return selection.literals;
  }

  /** A module has one file in the cache, which holds for one text and one installation of proptest. */
  private read(path: string, text: string): Literal[] {
    if (text.length < MIN_CACHED) return scan(text);
    this.installedAt ??= statSync(new URL(import.meta.url)).mtimeMs;
    const key = `${this.installedAt} ${sha1(text)}`;
    const file = join(cacheFolder(this.root), "literals", `${sha1(path)}.json`);
    try {
      const cached = JSON.parse(readFileSync(file, "utf8"));
      if (cached.key === key) return cached.literals;
    } catch {
      // It is missing, or another run is writing it.
    }
    const literals = scan(text);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, JSON.stringify({ key, literals }));
    } catch {
      // The project may be read-only.
    }
    return literals;
  }
}

function sha1(text: string): string {
  return createHash("sha1").update(text).digest("hex");
}

function scan(text: string): Literal[] {
  const selection = new Selection();
  const add = ({ value, role, owner }: PlacedLiteral): void => {
    if (Array.isArray(value)) return;
    if (typeof value === "object" && "members" in value) {
      if (role) for (const member of value.members) add({ ...member, role: "compared", owner });
    } else if (!isNeedless(value)) selection.add({ value, role, owner });
  };
  for (const literal of literalsIn(tokensOf(text.slice(0, MAX_SCANNED)))) if (!literal.isIncidental) add(literal);
  return selection.literals;
}

function isNeedless(value: Literal["value"]): boolean {
  if (typeof value === "number") return Number.isInteger(value) && Math.abs(value) <= COMMON;
  return typeof value === "object" && SLOW_PATTERN.test(value.pattern);
}

/** Literals in the order that they came, without repeats and within the limits. */
class Selection {
  readonly literals: Literal[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = { compared: 0, other: 0 };

  get isFull(): boolean {
    return this.counts.compared >= MOST.compared;
  }

  add(literal: Literal): void {
    const { value, role, owner } = literal;
    const kind = role ? "compared" : "other";
    // A property's own literals must take no room from another's.
    if (owner === undefined && this.counts[kind] >= MOST[kind]) return;
    const key = `${role} ${owner} ${typeof value} ${typeof value === "object" ? value.pattern : value}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (owner === undefined) this.counts[kind]++;
    this.literals.push(literal);
  }
}
