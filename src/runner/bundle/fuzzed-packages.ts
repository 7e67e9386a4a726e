import { statSync } from "node:fs";
import { matcher } from "../project/globs.js";
import { isInstalled, Packages, packageName } from "./packages.js";

/** Assertion libraries, test runners and stand-ins for a browser. What they compare says nothing of the code under test. */
const TEST_TOOLS =
  /^(@(vitest|jest|sinonjs|testing-library|fast-check)\/.*|(chai|jest|sinon|expect|should)(-.*)?|vitest|mocha|ava|tap|tape|uvu|assert|power-assert|unexpected|earl|fast-check|jsdom|happy-dom|playwright(-core)?)$/;
/** A larger file, such as a compiler, would take longer to instrument than most runs have. */
const MAX_BYTES = 1_500_000;

/** The installed packages that `--fuzz` sees into. */
export class FuzzedPackages {
  private readonly packages = new Packages();
  private readonly isIncluded: (name: string) => boolean;

  /** `globs` are the config's `fuzzPackages`. */
  constructor(
    private readonly root: string,
    private readonly globs: readonly string[] | undefined,
  ) {
    const excluded = globs?.flatMap((glob) => (glob.startsWith("!") ? glob.slice(1) : [])) ?? [];
    const included = globs?.filter((glob) => !glob.startsWith("!")) ?? [];
    const takesAll = !globs || (included.length === 0 && excluded.length > 0);
    const [isIn, isOut] = [included, excluded].map((some) => (some.length > 0 ? matcher(some) : () => false));
    this.isIncluded = (name) => (takesAll || isIn(name)) && !isOut(name);
  }

  /** Whether a file belongs to one of them. A package that is listed by its name is taken, whatever it is. */
  has = (path: string): boolean => {
    if (!isInstalled(this.root, path)) return false;
    const name = packageName(path.replaceAll("\\", "/").split("/node_modules/").at(-1) as string);
    if (name === "proptest" || !this.isIncluded(name)) return false;
    if (this.globs?.includes(name)) return true;
    // A source map may name a file that its package does not ship.
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    return !TEST_TOOLS.test(name) && (size === undefined || (size <= MAX_BYTES && !this.packages.isHelper(path)));
  };
}
