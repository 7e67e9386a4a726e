import { existsSync, statSync } from "node:fs";
import { matcher } from "../../project/globs.js";
import { isInstalled, Packages, packageName } from "../packages.js";
import type { Transform } from "../transform.js";

/** Assertion libraries, test runners and stand-ins for a browser. What they compare says nothing of the code under test. */
const TEST_TOOLS =
  /^(@(vitest|jest|sinonjs|testing-library|fast-check)\/.*|(chai|jest|sinon|expect|should)(-.*)?|vitest|mocha|ava|tap|tape|uvu|assert|power-assert|unexpected|earl|fast-check|jsdom|happy-dom|playwright(-core)?)$/;
/** A larger file, such as a compiler, would take longer to instrument than most runs have. */
const MAX_BYTES = 1_500_000;
/** A framework with an ORM comes to twice this. It takes many seconds to instrument, and slows every case. */
const MAX_BUNDLE_MB = 4;
const INSTALLED = "/node_modules/";

/** The installed packages that `--fuzz` sees into. */
export class FuzzedPackages {
  private readonly packages = new Packages();
  private readonly isIncluded: (name: string) => boolean;
  private readonly takesAll: boolean;

  /** `globs` are the config's `fuzzPackages`. */
  constructor(
    private readonly root: string,
    private readonly globs: readonly string[] | undefined,
  ) {
    const excluded = globs?.flatMap((glob) => (glob.startsWith("!") ? glob.slice(1) : [])) ?? [];
    const included = globs?.filter((glob) => !glob.startsWith("!")) ?? [];
    this.takesAll = !globs || (included.length === 0 && excluded.length > 0);
    const [isIn, isOut] = [included, excluded].map((some) => (some.length > 0 ? matcher(some) : () => false));
    this.isIncluded = (name) => (this.takesAll || isIn(name)) && !isOut(name);
  }

  /** Why a bundle with these packages is not worth instrumenting. Those that the config lists always are. */
  objectionTo(url: string): string | undefined {
    const megabytes = statSync(new URL(url)).size / 2 ** 20;
    if (!this.takesAll || megabytes <= MAX_BUNDLE_MB) return undefined;
    return `they come to ${megabytes.toFixed(1)} MB.\nList those that matter, with fuzzPackages: ["its-name"] in proptest.config.ts, or none with [].`;
  }

  /** Whether a file belongs to one of them. A package that is listed by its name is taken, whatever it is. */
  has = (path: string): boolean => {
    if (!isInstalled(this.root, path)) return false;
    const portable = path.replaceAll("\\", "/");
    const start = portable.lastIndexOf(INSTALLED) + INSTALLED.length;
    const name = packageName(portable.slice(start));
    if (name === "proptest" || !this.isIncluded(name)) return false;
    if (this.globs?.includes(name)) return true;
    // One with a native addon looks for that beside the file that is running.
    if (existsSync(`${portable.slice(0, start)}${name}/binding.gyp`)) return false;
    // A source map may name a file that its package does not ship.
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    return (
      !TEST_TOOLS.test(name) && (size === undefined || (size <= MAX_BYTES && !this.packages.mayImportProptest(path)))
    );
  };
}

const UMD_FACTORY = /^(\}\)\(function \()require(, exports\b)/m;

/** In TypeScript's UMD output `require` is a parameter, whose calls esbuild does not follow. This renames the parameter. */
export const followUmd: Transform = ({ text }) =>
  UMD_FACTORY.test(text) ? { text: text.replace(UMD_FACTORY, "$1_equire$2") } : undefined;
