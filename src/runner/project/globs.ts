import picomatch from "picomatch";

type Matcher = (path: string) => boolean;

export function matcher(globs: readonly string[]): Matcher {
  return picomatch(globs.map(tidyGlob), { dot: true });
}

/** As `matcher`, but a glob that matches a folder stands for all that is in it. */
export function treeMatcher(globs: readonly string[] = []): Matcher {
  return globs.length > 0 ? matcher(globs.flatMap((glob) => [glob, `${glob}/**`])) : () => false;
}

/** Takes either separator, and takes `(name)` as a folder's name, not as a group. */
function tidyGlob(glob: string): string {
  return glob
    .replaceAll("\\", "/")
    .replace(/\/+(\/\*\*)?$/, "$1")
    .replace(/(?<![?*+@!])\(([^()|]*)\)/g, "\\($1\\)");
}
