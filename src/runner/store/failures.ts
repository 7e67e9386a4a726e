import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { groupBy } from "../../lib/base/group.js";
import { UsageError } from "../../lib/base/usage.js";
import { type Case, decodeToken, propertyId } from "../../lib/choice/token.js";
import { isSamePrint } from "../../lib/value/compare.js";
import { digest } from "../../lib/value/hash.js";
import { oneLine } from "../../lib/value/text.js";
import { keyOf, type PropertyName } from "../events.js";
import { readText } from "../project/text.js";

// The format is described in docs/replay.md. Files that users have committed must stay readable.
const VERSION = 1;
export const FAILURES_FOLDER = ".proptest/failures";

/** What a saved failure's file holds, besides its version. */
interface FailureRecord {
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
  private readonly byFile: Map<string, SavedFailure[]>;
  private readonly byProperty: Map<string, SavedFailure[]>;

  constructor(readonly root: string) {
    for (const name of this.list(join(root, FAILURES_FOLDER))) {
      const path = `${FAILURES_FOLDER}/${name}`;
      try {
        if (name.endsWith(".json")) this.saved.push(this.read(path));
      } catch (error) {
        // Another run may have replaced it just now.
        if (existsSync(join(root, path))) this.damaged.push({ path, reason: (error as Error).message });
      }
    }
    this.byFile = groupBy(this.saved, ({ file }) => this.keyOf({ file }));
    this.byProperty = groupBy(this.saved, (saved) => this.keyOf(saved));
  }

  of(property: PropertyName): readonly SavedFailure[] {
    return this.byProperty.get(this.keyOf(property)) ?? [];
  }

  in(file: string): readonly SavedFailure[] {
    return this.byFile.get(this.keyOf({ file })) ?? [];
  }

  /** The path of the file that holds this very failure, if there is one now. */
  find(record: FailureRecord): string | undefined {
    const paths = [this.pathFor(record), ...this.of(record).map(({ path }) => path)];
    return paths.find((path) => this.holds(path, record));
  }

  /** Writes a failure atomically, never over another, and returns its path. */
  save(record: FailureRecord): string {
    const { file, name, inputs, token } = record;
    const path = this.pathFor(record);
    const temporary = join(this.root, `${path}.${process.pid}.tmp`);
    mkdirSync(join(this.root, FAILURES_FOLDER), { recursive: true });
    try {
      writeFileSync(temporary, `${JSON.stringify({ version: VERSION, file, name, inputs, token }, null, 2)}\n`);
      renameSync(temporary, join(this.root, path));
    } finally {
      rmSync(temporary, { force: true });
    }
    return path;
  }

  remove(path: string): void {
    rmSync(join(this.root, path), { force: true });
  }

  /** A name can be taken by a file that is damaged, edited, or stale: the same token, with other inputs. */
  private pathFor(record: FailureRecord): string {
    const { file, name, token } = record;
    const slug = name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .slice(0, 40)
      .replace(/^-|-$/g, "");
    const stem = `${FAILURES_FOLDER}/${slug || "property"}-${digest(`${propertyId(file, name)} ${token}`, 2)}`;
    const isTaken = (path: string): boolean => existsSync(join(this.root, path)) && !this.holds(path, record);
    if (!isTaken(`${stem}.json`)) return `${stem}.json`;
    let path = `${stem}-${digest(JSON.stringify(record.inputs))}.json`;
    while (isTaken(path)) path = path.replace(/\.json$/, "_$&");
    return path;
  }

  private holds(path: string, record: FailureRecord): boolean {
    try {
      const held = this.read(path);
      return (
        this.keyOf(held) === this.keyOf(record) &&
        isSameCase(held.case, decodeToken(record.token)) &&
        held.inputs.length === record.inputs.length &&
        held.inputs.every((text, i) => isSamePrint(text, record.inputs[i]))
      );
    } catch {
      return false;
    }
  }

  private read(path: string): SavedFailure {
    return { ...parseFailure(readText(join(this.root, path))), path };
  }

  /** A user may edit a file's name to "./a.prop.ts", and machines spell "é" as one character or as two. */
  private keyOf({ file, name = "" }: { file: string; name?: string }): string {
    return keyOf({ file: resolve(this.root, file), name }).normalize();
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

export function isSameCase(a: Case, b: Case): boolean {
  return (
    a.example === b.example &&
    a.choices.length === b.choices.length &&
    a.choices.every((choice, i) => Object.is(choice, b.choices[i]))
  );
}

function parseFailure(text: string): Omit<SavedFailure, "path"> {
  let json: FailureRecord & { version: unknown };
  try {
    json = Object(JSON.parse(text));
  } catch (error) {
    throw new UsageError(`It is not valid JSON: ${oneLine((error as Error).message)}.`);
  }
  const { version, file, name, inputs, token } = json;
  if (typeof version === "number" && version > VERSION) {
    throw new UsageError(`It has format ${version}, which needs a newer proptest.`);
  }
  const isText = (value: unknown): boolean => typeof value === "string";
  const [wrong] =
    Object.entries({
      version: version === VERSION,
      file: isText(file),
      name: isText(name),
      inputs: Array.isArray(inputs) && inputs.every(isText),
      token: isText(token),
    }).find(([, isValid]) => !isValid) ?? [];
  if (wrong) throw new UsageError(`It lacks a valid "${wrong}".`);
  const { property: _, ...saved } = decodeToken(token);
  return { file, name, inputs, token, case: saved };
}
