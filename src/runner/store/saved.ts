import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { encodeToken, propertyId } from "../../lib/choice/token.js";
import type { KnownCase } from "../../lib/engine/replay.js";
import type { CaseReport, Failure, Outcome, PropertyInfo } from "../../lib/engine/result.js";
import { isRefutedByOneCase } from "../../lib/engine/tally.js";
import { count } from "../../lib/value/text.js";
import type { PropertyName } from "../events.js";
import { isWithin, Projects, portablePath } from "../project/root.js";
import { FailureStore, isSameCase, type SavedFailure } from "./failures.js";

/** How many files a warning names. */
const MAX_NAMED = 3;

/** Takes a property's latest failure whenever more is known of it, as `JobRunner.found` does. Says where each is saved. */
export type Saver = (outcome: Outcome, report: CaseReport) => (string | undefined)[];
type SaverOfOne = (failure: Failure | undefined, report: CaseReport) => string | undefined;

/**
 * The rules for saved failures, which the command and the adapters share. A failure is saved in the project nearest to
 * its file, and is looked for in those around that too. All paths, in and out, are relative to `root`.
 */
export class SavedFailures {
  private readonly projects: Projects;
  private readonly stores = new Map<string, FailureStore>();

  constructor(
    private readonly root: string,
    private readonly warn: (message: string) => void,
  ) {
    this.projects = new Projects(root);
  }

  in(file: string): SavedFailure[] {
    return this.search(file, (store, own) => store.in(own));
  }

  of({ file, name }: PropertyName): SavedFailure[] {
    return this.search(file, (store, own) => store.of({ file: own, name }));
  }

  /** The cases that a property runs before any new one. */
  known(info: PropertyInfo): KnownCase[] {
    return isRefutedByOneCase(info) ? this.of(info).map(asKnown) : [];
  }

  /** Whether a token was printed for this property, by a run from any of the projects around it. */
  isNamedBy(token: { property: string }, { file, name }: PropertyName): boolean {
    const path = resolve(this.root, file);
    return this.projects.around(path).some(({ root }) => propertyId(portablePath(root, path), name) === token.property);
  }

  saver(info: PropertyInfo): Saver {
    const savers: SaverOfOne[] = [];
    const paths: (string | undefined)[] = [];
    return ({ failure, otherFailures = [] }, report) => {
      const latest = otherFailures.length;
      savers[latest] ??= this.saverOfOne(info);
      paths[latest] = savers[latest](otherFailures.at(-1) ?? failure, report);
      return paths;
    };
  }

  /** The only file that a saver ever deletes is the one that it wrote itself, for the case before shrinking. */
  private saverOfOne(info: PropertyInfo): SaverOfOne {
    const path = resolve(this.root, info.file);
    const store = this.storeAt(this.projects.around(path)[0].root);
    const [file, name] = [portablePath(store.root, path), info.name];
    let draft: string | undefined;
    let replayed: SavedFailure | undefined;
    return (failure, { case: found }) => {
      // An example is in the source already.
      if (!failure?.token || found.example !== undefined || !isRefutedByOneCase(info)) return undefined;
      const { inputs, foundBy } = failure;
      const equals = this.of(info).filter((each) => isSameCase(each.case, found));
      if (foundBy === "saved") replayed ??= equals.find((each) => `${each.inputs}` === `${inputs}`) ?? equals[0];
      if (replayed && isSameCase(replayed.case, found)) return replayed.path;
      try {
        const token = encodeToken({ ...found, property: propertyId(file, name) });
        const record = { file, name, inputs, token };
        const existing = store.find(record);
        const saved = existing ?? store.save(record);
        if (draft && draft !== saved) store.remove(draft);
        if (draft !== saved) draft = existing ? undefined : saved;
        return this.fromRoot(store, saved);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        this.warn(`Failures could not be saved: ${code ?? error}. Is the disk full, or the project read-only?`);
        return draft ? this.fromRoot(store, draft) : replayed?.path;
      }
    };
  }

  /** Warns of a file's saved failures that belong to none of the properties that it declares. */
  checkNames(file: string, declared: readonly string[]): void {
    const names = new Set(declared.map((name) => name.normalize()));
    for (const { path, name } of this.in(file)) {
      if (names.has(name.normalize())) continue;
      this.warn(`${path} is stale: ${file} no longer has a property named "${name}". Change its "name", or delete it.`);
    }
  }

  /** Warns of the saved failures that no run can try: the damaged, and those of a file that is gone. */
  check(packages: readonly string[] = []): void {
    for (const warning of this.damaged(packages)) this.warn(warning);
    for (const file of new Set(this.all(packages).map((saved) => saved.file))) {
      if ([file, file.normalize(), file.normalize("NFD")].some((each) => existsSync(resolve(this.root, each))))
        continue;
      const paths = this.in(file).map(({ path }) => path);
      const named = paths.slice(0, MAX_NAMED).join(", ") + (paths.length > MAX_NAMED ? ", …" : "");
      this.warn(
        `${file} no longer exists, so its ${count(paths.length, "saved failure")} did not run. ` +
          `Change "file" to its new path in ${named}, or delete ${paths.length > 1 ? "them" : "that"}.`,
      );
    }
  }

  /** Those of the root and of the packages in these folders, wherever they were saved. */
  all(packages: readonly string[] = []): SavedFailure[] {
    const outer = this.projects.around(join(this.root, "package.json")).filter(({ root }) => root !== this.root);
    const placed = (store: FailureStore): SavedFailure[] => store.saved.map((each) => this.placed(store, each));
    return [
      ...this.storesIn(packages).flatMap(placed),
      ...outer
        .flatMap(({ root }) => placed(this.storeAt(root)))
        .filter(({ file }) => isWithin(this.root, resolve(this.root, file))),
    ];
  }

  /** A sentence for each file that cannot be read. */
  damaged(packages: readonly string[] = []): string[] {
    return this.storesIn(packages).flatMap((store) =>
      store.damaged.map(
        ({ path, reason }) => `${this.fromRoot(store, path)} is damaged, and was left alone. ${reason}`,
      ),
    );
  }

  private search(file: string, find: (store: FailureStore, own: string) => readonly SavedFailure[]): SavedFailure[] {
    const path = resolve(this.root, file);
    return this.projects.around(path).flatMap(({ root }) => {
      const store = this.storeAt(root);
      return find(store, portablePath(root, path)).map((each) => this.placed(store, each));
    });
  }

  private storesIn(packages: readonly string[]): FailureStore[] {
    return Array.from(new Set([this.root, ...packages]), (root) => this.storeAt(root));
  }

  private storeAt(root: string): FailureStore {
    if (!this.stores.has(root)) this.stores.set(root, new FailureStore(root));
    return this.stores.get(root) as FailureStore;
  }

  private placed(store: FailureStore, saved: SavedFailure): SavedFailure {
    return { ...saved, file: this.fromRoot(store, saved.file), path: this.fromRoot(store, saved.path) };
  }

  private fromRoot(store: FailureStore, path: string): string {
    return portablePath(this.root, resolve(store.root, path));
  }
}

function asKnown({ case: saved, inputs, path }: SavedFailure): KnownCase {
  return { case: saved, saved: { inputs, label: path } };
}
