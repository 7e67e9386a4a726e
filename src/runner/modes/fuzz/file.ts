import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import type { Bundle } from "../../bundle/bundle.js";
import type { FuzzedPackages } from "../../bundle/probes/fuzzed-packages.js";
import { addProbes, type Probed } from "../../bundle/probes/probed-bundle.js";
import type { Target } from "../../worker/protocol.js";

/** A second bundle for each file, which holds the packages to be instrumented too. */
export interface PackageBundles {
  packages: FuzzedPackages;
  bundles: readonly Bundle[];
}

/** A file with its instrumented bundle, and the literals of its code. */
export interface ProbedTarget {
  target: Target;
  literals: PlacedLiteral[];
  hasPackages?: boolean;
}

export interface FileOptions {
  root: string;
  withPackages?: PackageBundles;
  warn(message: string): void;
}

/** Instruments a file as far as it can: with its packages, without them, or not at all. */
export class FuzzedFile {
  private current: ProbedTarget | undefined;

  constructor(
    private readonly plain: Target,
    private readonly options: FileOptions,
    /** The instrumented copy of each bundle, which the exports of `proptest diff` share. */
    private readonly copies: Map<string, Probed>,
  ) {}

  get probed(): ProbedTarget {
    this.current ??= this.withPackages() ?? this.withoutPackages();
    return this.current;
  }

  /** Not every package works in a bundle. Node loads them from now on, as in a plain run. */
  dropPackages(reason: string): void {
    if (!this.probed.hasPackages) return;
    this.warnOfPackages(reason);
    this.probed.target.isAbandoned = true;
    this.current = this.withoutPackages();
  }

  private withPackages(): ProbedTarget | undefined {
    const { withPackages } = this.options;
    const bundle = withPackages?.bundles.find(({ path }) => path === this.plain.bundle.path);
    if (!withPackages || !bundle) return undefined;
    if (bundle.errors) return void this.warnOfPackages(bundle.errors[0].message);
    const { has } = withPackages.packages;
    if (!bundle.inputs.some(has)) return undefined;
    const objection = withPackages.packages.objectionTo(bundle.url);
    if (objection) return void this.warnWithoutPackages(objection);
    const probed = this.instrument(bundle.url, has);
    return probed instanceof SyntaxError ? void this.warnOfPackages(probed.message) : { ...probed, hasPackages: true };
  }

  private withoutPackages(): ProbedTarget {
    const { plain, options } = this;
    const probed = this.instrument(plain.bundle.url);
    if (!(probed instanceof SyntaxError)) return probed;
    options.warn(`${plain.file} is fuzzed without guidance, because it could not be instrumented: ${probed.message}`);
    return { target: plain, literals: [] };
  }

  private instrument(bundleUrl: string, isWanted?: (path: string) => boolean): ProbedTarget | SyntaxError {
    const { plain, options } = this;
    try {
      const probed = this.copies.get(bundleUrl) ?? addProbes(bundleUrl, options.root, isWanted);
      this.copies.set(bundleUrl, probed);
      const { url, literals } = probed;
      return { target: { ...plain, bundle: { ...plain.bundle, url }, hasProbes: true }, literals };
    } catch (thrown) {
      if (thrown instanceof SyntaxError) return thrown;
      throw thrown;
    }
  }

  private warnOfPackages(reason: string): void {
    this.warnWithoutPackages(
      `that went wrong: ${reason.split("\n")[0]}\n` +
        'Leave out the one at fault, with fuzzPackages: ["!its-name"] in proptest.config.ts.',
    );
  }

  private warnWithoutPackages(because: string): void {
    this.options.warn(`${this.plain.file} is fuzzed without guidance from its packages, because ${because}`);
  }
}
