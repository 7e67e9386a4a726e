import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../../lib/base/usage.js";
import { type Case, decodeToken, propertyId } from "../../lib/choice/token.js";
import { digest } from "../../lib/value/hash.js";
import { readText } from "../project/text.js";

// The format is described in docs/replay.md. Files that users have committed must stay readable.
const VERSION = 1;
export const FAILURES_FOLDER = ".proptest/failures";

/** What a saved failure's file holds, besides its version. */
export interface FailureRecord {
  file: string;
  name: string;
  inputs: string[];
  token: string;
}

export interface SavedFailure extends FailureRecord {
  /** Relative to the project's root. */
  path: string;
  case: Case;
}

/** The saved failures of a project: a file each, named for what it holds, so that runs and branches never collide. */
export class FailureStore {
  readonly saved: SavedFailure[] = [];
  /** The files that could not be read. They are never changed. */
  readonly damaged: { path: string; reason: string }[] = [];

  constructor(private readonly root: string) {
    const folder = join(root, FAILURES_FOLDER);
    for (const name of this.list(folder)) {
      const path = `${FAILURES_FOLDER}/${name}`;
      try {
        if (name.endsWith(".json")) this.saved.push({ ...parseFailure(readText(join(root, path))), path });
      } catch (error) {
        // Another run may have replaced it just now.
        if (existsSync(join(root, path))) this.damaged.push({ path, reason: (error as Error).message });
      }
    }
  }

  of(property: { file: string; name: string }): SavedFailure[] {
    return this.in(property.file).filter(({ name }) => isSameText(name, property.name));
  }

  in(file: string): SavedFailure[] {
    return this.saved.filter((saved) => isSameText(saved.file, file));
  }

  /** Writes a failure atomically, and returns its path. */
  save({ file, name, inputs, token }: FailureRecord): string {
    const slug = name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .slice(0, 40)
      .replace(/^-|-$/g, "");
    let stem = `${FAILURES_FOLDER}/${slug || "property"}-${digest(`${propertyId(file, name)} ${token}`, 2)}`;
    while (this.damaged.some(({ path }) => path === `${stem}.json`)) stem += "_";
    const temporary = join(this.root, `${stem}.${process.pid}.tmp`);
    mkdirSync(join(this.root, FAILURES_FOLDER), { recursive: true });
    try {
      writeFileSync(temporary, `${JSON.stringify({ version: VERSION, file, name, inputs, token }, null, 2)}\n`);
      renameSync(temporary, join(this.root, `${stem}.json`));
    } finally {
      rmSync(temporary, { force: true });
    }
    return `${stem}.json`;
  }

  remove(path: string): void {
    rmSync(join(this.root, path), { force: true });
  }

  private list(folder: string): string[] {
    try {
      return existsSync(folder) ? readdirSync(folder).sort() : [];
    } catch (error) {
      const reason = `It cannot be read as a folder: ${(error as NodeJS.ErrnoException).code}.`;
      this.damaged.push({ path: FAILURES_FOLDER, reason });
      return [];
    }
  }
}

/** One machine may spell "é" in a file's name as one character, and another as two. */
function isSameText(a: string, b: string): boolean {
  return a === b || a.normalize() === b.normalize();
}

export function parseFailure(text: string): FailureRecord & { case: Case } {
  let json: Partial<FailureRecord & { version: number }> | null;
  try {
    json = JSON.parse(text);
  } catch {
    throw new UsageError("It is not valid JSON.");
  }
  const { version, file, name, inputs, token } = json ?? {};
  if (typeof version === "number" && version > VERSION) {
    throw new UsageError(`It has format ${version}, which needs a newer proptest.`);
  }
  const isText = (value: unknown): value is string => typeof value === "string";
  if (
    version !== VERSION ||
    !isText(file) ||
    !isText(name) ||
    !isText(token) ||
    !Array.isArray(inputs) ||
    !inputs.every(isText)
  ) {
    throw new UsageError("It lacks one of version, file, name, inputs and token.");
  }
  const { property: _, ...saved } = decodeToken(token);
  return { file, name, inputs, token, case: saved };
}
