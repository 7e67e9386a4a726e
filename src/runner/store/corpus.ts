import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeToken, encodeToken, propertyId } from "../../lib/choice/token.js";
import { fingerprint } from "../../lib/value/hash.js";
import type { PropertyName } from "../events.js";
import { cacheFolder } from "../project/root.js";

type Choices = readonly number[];

/** In bytes. */
const MAX_FILE = 2 ** 20;
const MAX_FOLDER = 64 * 2 ** 20;

function corpusFolder(root: string): string {
  return join(cacheFolder(root), "corpus");
}

/**
 * The cases that the workers keep for one property, and their file: a token on each line. A token has a checksum, so
 * damage costs only the lines that it touches.
 */
export class SharedCorpus {
  private readonly cases = new Map<number, { choices: Choices; serial: number; line?: string }>();
  /** The keys of the cases that have been in the file. */
  private filed = new Set<number>();
  private readonly property: string;
  private readonly path: string;
  private serial = 0;
  private isChanged = false;

  constructor(root: string, { file, name }: PropertyName) {
    this.property = propertyId(file, name);
    this.path = join(corpusFolder(root), this.property);
    this.load();
  }

  get size(): number {
    return this.cases.size;
  }

  /** The cases that have come since `serial`, and the serial to give next time. */
  since(serial: number): { cases: Choices[]; serial: number } {
    const cases = [...this.cases.values()].flatMap((each) => (each.serial > serial ? [each.choices] : []));
    return { cases, serial: this.serial };
  }

  update(found: readonly Choices[], dropped: readonly number[]): void {
    for (const key of dropped) this.isChanged = this.cases.delete(key) || this.isChanged;
    for (const choices of found) this.cases.set(fingerprint(choices), { choices, serial: ++this.serial });
    this.isChanged ||= found.length > 0;
  }

  /** Takes in what another run has saved meanwhile, and replaces the file in one step. The shortest cases go first. */
  save(): void {
    if (!this.isChanged) return;
    this.load();
    let text = "";
    for (const [key, each] of [...this.cases].sort(([, a], [, b]) => a.choices.length - b.choices.length)) {
      each.line ??= `${encodeToken({ property: this.property, choices: each.choices })}\n`;
      if (text.length + each.line.length > MAX_FILE) break;
      text += each.line;
      this.filed.add(key);
    }
    const temporary = `${this.path}.${randomUUID()}`;
    mkdirSync(dirname(this.path), { recursive: true });
    try {
      writeFileSync(temporary, text);
      renameSync(temporary, this.path);
    } finally {
      rmSync(temporary, { force: true });
    }
    this.isChanged = false;
  }

  private load(): void {
    const before = this.filed;
    this.filed = new Set();
    for (const line of attempt(() => readFileSync(this.path, "latin1").slice(0, MAX_FILE).split("\n")) ?? []) {
      const choices = line && attempt(() => decodeToken(line).choices);
      if (!choices) continue;
      const key = fingerprint(choices);
      if (!before.has(key) && !this.cases.has(key)) this.cases.set(key, { choices, serial: ++this.serial });
      this.filed.add(key);
    }
  }
}

/** Deletes the corpora that were written longest ago, such as those of renamed properties, until the rest fit. */
export function trimCorpora(root: string, most = MAX_FOLDER): void {
  const paths = attempt(() => readdirSync(corpusFolder(root)))?.map((name) => join(corpusFolder(root), name)) ?? [];
  const files = paths.flatMap((path) => attempt(() => ({ path, stats: statSync(path) })) ?? []);
  let total = 0;
  for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    total += stats.size;
    if (total > most) attempt(() => rmSync(path));
  }
}

/** A cache may be missing, damaged or changing, and none of that may end a run. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
