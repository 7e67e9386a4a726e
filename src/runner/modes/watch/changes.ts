import { dirname, resolve, sep } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { ignoreRule } from "../../project/ignores.js";
import type { Change } from "./reach.js";

/** An editor or git changes many files at once. This long a silence ends such a burst. */
const QUIET_MS = 75;

/** The changes to a project's files, and to its inputs elsewhere. */
export class Changes {
  private readonly pending = new Map<string, Change>();
  private readonly watchers: FSWatcher[] = [];
  private readonly followed = new Set<string>();
  private readonly isSkipped: (path: string, isFolder: boolean) => boolean;
  private inputs: ReadonlySet<string> = new Set();
  private timer: NodeJS.Timeout | undefined;
  private wake = (): void => {};

  constructor(
    private readonly root: string,
    private readonly onError: (error: Error) => void,
  ) {
    this.isSkipped = ignoreRule(root);
  }

  start(): Promise<void> {
    const ignored = (path: string, stats?: { isDirectory(): boolean }): boolean =>
      this.isSkipped(resolve(path), stats?.isDirectory() ?? false);
    return this.listen(watch(this.root, { ignored, ignoreInitial: true, followSymlinks: false }));
  }

  /** Also watches those of these files that lie outside the project, or that git ignores. */
  async follow(inputs: ReadonlySet<string>): Promise<void> {
    this.inputs = inputs;
    const outside = [...inputs].filter((path) => !path.startsWith(this.root + sep) || this.isSkipped(path, false));
    // By folder, since an editor may save a file by replacing it.
    const folders = [...new Set(outside.map(dirname))].filter((folder) => !this.followed.has(folder));
    for (const folder of folders) this.followed.add(folder);
    if (folders.length === 0) return;
    await this.listen(watch(folders, { depth: 0, ignoreInitial: true }), (path) => this.inputs.has(path));
  }

  /** Waits for the next burst of changes. Gives none once `signal` has aborted. */
  async next(signal: AbortSignal): Promise<Change[]> {
    const interrupt = (): void => this.wake();
    signal.addEventListener("abort", interrupt);
    if (!signal.aborted && (this.timer || this.pending.size === 0)) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    signal.removeEventListener("abort", interrupt);
    const changes = signal.aborted ? [] : [...this.pending.values()];
    this.pending.clear();
    return changes;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await Promise.all(this.watchers.map((watcher) => watcher.close()));
  }

  private listen(watcher: FSWatcher, isWanted = (_path: string) => true): Promise<void> {
    this.watchers.push(watcher);
    watcher.on("error", (error) => this.onError(error as Error));
    watcher.on("all", (event, given) => {
      const path = resolve(given);
      if (event.endsWith("Dir") || !isWanted(path)) return;
      this.pending.set(path, { path, isNew: event === "add" || Boolean(this.pending.get(path)?.isNew) });
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        this.timer = undefined;
        this.wake();
      }, QUIET_MS);
    });
    return new Promise((resolve) => watcher.once("ready", () => resolve()));
  }
}
