import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Bundle } from "../../bundle/bundle.js";
import { hasFailed, type RunReport } from "../../events.js";

export interface Change {
  path: string;
  isNew: boolean;
}

const CODE = /\.([cm]?[jt]s|[jt]sx)$/;
const TYPESCRIPT = /\.([cm]?ts|tsx)$/;
const SETTINGS = /^(proptest\.config\.\w+|([jt]sconfig.*|package|package-lock)\.json|pnpm-lock\.yaml|yarn\.lock)$/;

/** Remembers what each property file was made from and how it fared, to tell which of them a change reaches. */
export class Reach {
  /** The property files that failed when they last ran. */
  readonly failing = new Set<string>();
  /** Whether the latest run found nothing to do. */
  isIdle = false;
  private readonly bundles = new Map<string, Bundle>();
  private configInputs: readonly string[] = [];
  private changes: Change[] = [];
  private selected: readonly string[] = [];

  constructor(private readonly checksTypes: boolean) {}

  /** Every file that some property file or the config is made from. */
  inputs(): Set<string> {
    return new Set([...this.configInputs, ...[...this.bundles.values()].flatMap(({ inputs }) => inputs)]);
  }

  /** Notes changes for the next run, and returns those that could matter. Reports and logs never do. */
  note(changes: readonly Change[]): Change[] {
    const inputs = this.inputs();
    const relevant = changes.filter(
      ({ path, isNew }) => inputs.has(path) || CODE.test(path) || isSetting(path) || (isNew && path.endsWith(".json")),
    );
    this.changes.push(...relevant);
    this.isIdle = false;
    return relevant;
  }

  select(found: readonly string[], configInputs: readonly string[]): string[] {
    const { bundles, failing } = this;
    const changes = this.changes.splice(0);
    this.configInputs = configInputs;
    const inputs = this.inputs();
    // Bundles know nothing of the files that only lend types.
    const lendsTypes = (path: string): boolean => TYPESCRIPT.test(path) && !inputs.has(path) && !found.includes(path);
    const reachesAll = changes.some(
      ({ path }) => isSetting(path) || configInputs.includes(path) || (this.checksTypes && lendsTypes(path)),
    );
    const present = new Set(found);
    for (const path of bundles.keys()) {
      if (present.has(path)) continue;
      bundles.delete(path);
      failing.delete(path);
    }
    const reached = found.filter((path) => {
      const bundle = bundles.get(path);
      return !bundle || reachesAll || changes.some((change) => reaches(change, bundle, present));
    });
    this.isIdle = reached.length === 0;
    this.selected = reached;
    return reached.sort((a, b) => +failing.has(b) - +failing.has(a));
  }

  learn(bundle: Bundle): void {
    // One that does not compile cannot tell all that it is made from.
    const earlier = (bundle.errors && this.bundles.get(bundle.path)?.inputs) || [];
    this.bundles.set(bundle.path, { ...bundle, inputs: [...new Set([...bundle.inputs, ...earlier])] });
  }

  /** Takes the outcome of the files last selected. */
  conclude({ properties, errors }: RunReport, root: string): void {
    const { selected } = this;
    this.selected = [];
    for (const path of selected) this.failing.delete(path);
    for (const file of new Set([...properties.filter(hasFailed), ...errors].map((each) => join(root, each.file)))) {
      const users = selected.filter((path) => this.bundles.get(path)?.inputs.includes(file));
      // A type error may lie in a file that no bundle holds.
      for (const path of users.length > 0 ? users : selected) this.failing.add(path);
    }
  }
}

function reaches({ path, isNew }: Change, bundle: Bundle, propertyFiles: ReadonlySet<string>): boolean {
  if (bundle.inputs.includes(path)) return true;
  if (propertyFiles.has(path)) return false;
  if (CODE.test(path) ? bundle.mayHaveOtherInputs : isNew && bundle.errors) return true;
  // A new x.ts takes the place of x.js or x/index.ts.
  return isNew && CODE.test(path) && bundle.inputs.some((input) => stemOf(input) === stemOf(path));
}

function stemOf(path: string): string {
  return path.replace(/([/\\]index)?\.\w+$/, "");
}

/** Whether a file bears on how every file is found or compiled. A tsconfig may extend a file of any name. */
function isSetting(path: string): boolean {
  if (SETTINGS.test(basename(path))) return true;
  try {
    return path.endsWith(".json") && /"compilerOptions"\s*:/.test(readFileSync(path, "utf8"));
  } catch {
    return false;
  }
}
