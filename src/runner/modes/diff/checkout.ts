import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { diffLines } from "diff";
import { isInstalled } from "../../bundle/packages.js";
import type { SourceLine } from "../../bundle/probes/steps.js";
import { isWithin } from "../../project/root.js";
import { readText } from "../../project/text.js";
import { gitApart } from "./git.js";

const CODE = /\.([cm]?[jt]sx?|json)$/;

/** A copy of a revision beside the working tree, and how the two differ. All paths are absolute. */
export class Checkout {
  /** The top of the copy. */
  readonly folder: string;
  /** The files of the working tree that git does not ignore. */
  readonly files: string[];
  /** Each changed, added or renamed file of the working tree, with its old version if it has one. */
  readonly changed = new Map<string, string | undefined>();
  /** The old versions of the files that are gone. */
  readonly deleted: string[] = [];
  private readonly lines = new Map<string, Set<number>>();

  constructor(
    readonly top: string,
    commit: string,
    scratch: string,
  ) {
    this.folder = join(scratch, "old");
    mkdirSync(this.folder);
    const run = gitApart(top, scratch);
    run(["read-tree", commit]);
    // Each is a mode, a hash, a stage, a tab and a name.
    const entries = run(["ls-files", "-z", "--stage"]);
    const nameOf = (entry: string): string => entry.slice(entry.indexOf("\t") + 1);
    const submodules = entries.filter((entry) => entry.startsWith("160000")).map(nameOf);
    const held = entries.filter((entry) => !entry.startsWith("160000")).map(nameOf);
    const others = ["ls-files", "-z", "--others", "--exclude-standard", "--exclude=node_modules"];
    // One that ends in a slash is another repository.
    const added = run(others).filter((name) => !name.endsWith("/"));
    const ignored = run([...others, "--ignored", "--directory"]);
    if (added.length > 0)
      run(["add", "--intent-to-add", "--pathspec-from-file=-", "--pathspec-file-nul"], added.join("\0"));
    this.readChanges(run(["diff", "-z", "--name-status", "--find-renames", "--ignore-submodules", "--no-relative"]));

    const paths = [...held, ...added].map((name) => join(top, name));
    this.files = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false })?.isFile());

    const folders = this.foldersToCopy(paths);
    const copied = held.filter((name) => folders.has(dirname(join(top, name))));
    // Adding a file may have taken a folder of the same name out of the index.
    run(["read-tree", commit]);
    run(["checkout-index", "-z", "--stdin", `--prefix=${this.folder}/`], copied.join("\0"));
    const outermost = (path: string): string => (folders.has(dirname(path)) ? path : outermost(dirname(path)));
    for (const path of new Set(paths.filter((each) => !folders.has(dirname(each))).map(outermost))) this.share(path);
    for (const name of submodules) this.share(join(top, name));
    for (const name of ignored) this.share(resolve(top, name));
    // Node looks for packages above the repository too.
    const outer = join(dirname(top), "node_modules");
    if (existsSync(outer)) symlinkSync(outer, join(scratch, "node_modules"), "junction");
  }

  /** Where a file of the working tree was in the revision, whether or not it existed. */
  oldPathOf(path: string): string {
    return this.changed.get(path) ?? join(this.folder, relative(this.top, path));
  }

  /** The place in the working tree that has the same name. Other paths stay as they are. */
  inWorkingTree(path: string): string {
    return isWithin(this.folder, path) ? join(this.top, relative(this.folder, path)) : path;
  }

  /** Whether a line of the working tree is new, or a line of the revision is gone with nothing in its place. */
  isChanged = ({ path, line }: SourceLine): boolean => this.lines.get(path)?.has(line) === true;

  /** Only for the files that it is asked for, since a lock file or a table can take long. */
  compareLines(path: string): void {
    if (this.lines.has(path) || !this.changed.has(path)) return;
    const old = this.changed.get(path);
    const [gone, added] = [new Set<number>(), new Set<number>()];
    const hunks = diffLines(old ? readText(old) : "", readText(path), { ignoreWhitespace: true });
    let [before, after] = [1, 1];
    for (const [i, hunk] of hunks.entries()) {
      for (let n = 0; n < hunk.count; n++) {
        if (hunk.added) added.add(after + n);
        else if (hunk.removed && !hunks[i + 1]?.added) gone.add(before + n);
      }
      if (!hunk.added) before += hunk.count;
      if (!hunk.removed) after += hunk.count;
    }
    this.lines.set(path, added);
    if (old) this.lines.set(old, gone);
  }

  /** A folder with no code and no change, such as one of documents, is only linked. */
  private foldersToCopy(paths: readonly string[]): Set<string> {
    const { top, changed, deleted } = this;
    const olds = [...changed.values(), ...deleted].flatMap((old) => (old ? this.inWorkingTree(old) : []));
    const folders = new Set([top]);
    for (const path of [...paths.filter((each) => CODE.test(each)), ...changed.keys(), ...olds])
      for (let folder = dirname(path); isWithin(top, folder) && !folders.has(folder); folder = dirname(folder))
        folders.add(folder);
    return folders;
  }

  private readChanges(words: string[]): void {
    for (let at = 0; at < words.length; ) {
      const [status, old] = [words[at++][0], words[at++]];
      const path = join(this.top, status === "R" ? words[at++] : old);
      if (status === "D") this.deleted.push(join(this.folder, old));
      else this.changed.set(path, status === "A" ? undefined : join(this.folder, old));
    }
  }

  /** Lends the copy what git does not hold, such as installed packages and generated code. */
  private share(path: string): void {
    const link = this.oldPathOf(path);
    if (!existsSync(path) || lstatSync(link, { throwIfNoEntry: false })) return;
    // Writing through a link would reach the working tree.
    if (!this.isOwnPlace(link)) return;
    mkdirSync(dirname(link), { recursive: true });
    const isFolder = statSync(path).isDirectory();
    if (isFolder && /(^|[/\\])node_modules([/\\]@[^/\\]+)?$/.test(path)) {
      for (const name of readdirSync(path)) this.share(join(path, name));
      return;
    }
    // A package of the workspace has an old version of its own.
    const real = realpathSync(path);
    const isOwn = real !== path && isWithin(this.top, real) && !isInstalled(this.top, real);
    symlinkSync(
      isOwn && existsSync(this.oldPathOf(real)) ? this.oldPathOf(real) : real,
      link,
      isFolder ? "junction" : "file",
    );
  }

  /** Whether a file that is made at this path would lie in the copy. */
  isOwnPlace(path: string): boolean {
    return existsSync(path) ? isWithin(this.folder, realpathSync(path)) : this.isOwnPlace(dirname(path));
  }
}
