import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { UsageError } from "../../../lib/base/usage.js";

interface GitOptions {
  env?: NodeJS.ProcessEnv;
  input?: string;
}

function tryGit(
  cwd: string,
  args: readonly string[],
  { env, input }: GitOptions = {},
): { text?: string; error: string } {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd,
    input,
    env: { ...process.env, LC_ALL: "C", ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (error) throw new UsageError(`proptest diff needs git, which could not be run: ${error.message}`);
  return { text: status === 0 ? stdout.replace(/\n$/, "") : undefined, error: stderr.trim() };
}

function git(cwd: string, args: readonly string[], options?: GitOptions): string {
  const { text, error } = tryGit(cwd, args, options);
  if (text === undefined) throw new UsageError(`git failed: ${error}`);
  return text;
}

/**
 * Runs git with an index and a store of objects in `scratch`, so that nothing in the repository changes. Each command
 * must end the words of its output with NUL.
 */
export function gitApart(top: string, scratch: string): (args: string[], input?: string) => string[] {
  const objects = join(scratch, "objects");
  mkdirSync(objects);
  const stores = [resolve(top, git(top, ["rev-parse", "--git-path", "objects"]))];
  const env = {
    GIT_INDEX_FILE: join(scratch, "index"),
    GIT_OBJECT_DIRECTORY: objects,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: stores.concat(process.env.GIT_ALTERNATE_OBJECT_DIRECTORIES ?? []).join(delimiter),
    GIT_LFS_SKIP_SMUDGE: "1",
    GIT_LITERAL_PATHSPECS: "1",
  };
  const settings = ["splitIndex=false", "sparseCheckout=false", "fsmonitor=false", `hooksPath=${objects}`];
  const flags = settings.flatMap((each) => ["-c", `core.${each}`]);
  return (args, input) =>
    git(top, [...flags, ...args], { env, input })
      .split("\0")
      .filter(Boolean);
}

/** What to compare with. */
export interface Revision {
  /** The top of the working tree. */
  top: string;
  revision: string;
  commit: string;
  paths: readonly string[];
}

/** As in git, a first word that names a file and no revision is one of the paths. */
export function findRevision(cwd: string, revision = "HEAD", paths: readonly string[]): Revision {
  const top = repositoryOf(cwd);
  const commit = findCommit(top, revision);
  if (commit) return { top, revision, commit, paths };
  if (revision === "HEAD" || !existsSync(resolve(cwd, revision))) throw unknownRevision(top, revision);
  return findRevision(cwd, "HEAD", [revision, ...paths]);
}

/** The top of the working tree that a folder lies in. */
function repositoryOf(cwd: string): string {
  const { text, error } = tryGit(cwd, ["rev-parse", "--show-toplevel"]);
  if (text) return realpathSync(text);
  if (!error.includes("not a git repository")) throw new UsageError(`git failed: ${error}`);
  throw new UsageError(
    `${cwd} is not in a git repository. proptest diff compares the working tree with a git revision.`,
  );
}

/** The commit that a revision names, if any. As in `git diff`, `main...` is where this branch left `main`. */
function findCommit(top: string, revision: string): string | undefined {
  if (revision.startsWith("-")) return undefined;
  const [, branch] = /^(.+)\.\.\.(HEAD)?$/.exec(revision) ?? [];
  const args = branch ? ["merge-base", branch, "HEAD"] : ["rev-parse", "--verify", "--quiet", `${revision}^{commit}`];
  return tryGit(top, args).text;
}

function unknownRevision(top: string, revision: string): UsageError {
  if (!findCommit(top, "HEAD")) return new UsageError("This repository has no commit yet to compare with.");
  if (git(top, ["rev-parse", "--is-shallow-repository"]) === "true") {
    return new UsageError(
      `The revision "${revision}" is not in this shallow clone. Fetch it with git fetch --unshallow, or set fetch-depth: 0 for actions/checkout.`,
    );
  }
  const advice = findCommit(top, `origin/${revision}`) ? ` Did you mean origin/${revision}?` : "";
  return new UsageError(`Unknown revision "${revision}": git knows no such branch, tag or commit.${advice}`);
}
