import { execFileSync } from "node:child_process";
import { project } from "../support/cli.js";

/** A project whose `committed` files are on the branch main, and whose working tree then gets the `changed` ones. */
export function repository(committed, changed = {}) {
  const self = project(committed);
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  self.git = (...args) =>
    execFileSync("git", [...identity, ...args], { cwd: self.root, encoding: "utf8", stdio: "pipe" });
  self.git("init", "--initial-branch=main");
  self.git("add", "--all");
  self.git("commit", "--message=first");
  for (const [name, text] of Object.entries(changed)) self.write(name, text);
  return self;
}

/** The same, from code in which `⟦old│new⟧` marks each change. */
export function changing(files) {
  const version = (side) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace(/⟦(.*?)│(.*?)⟧/gs, side)]));
  return repository(version("$1"), version("$2"));
}
