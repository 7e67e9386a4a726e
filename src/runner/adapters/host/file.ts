import { dirname, resolve } from "node:path";
import { UsageError } from "../../../lib/base/usage.js";
import { freshSeed } from "../../../lib/choice/random.js";
import { decodeToken, type Token } from "../../../lib/choice/token.js";
import { Property } from "../../../lib/engine/property.js";
import { type Declared, nameTaken, type Scope } from "../../../lib/engine/registry.js";
import { resolveSettings, settingsFromEnvironment } from "../../../lib/engine/settings.js";
import { hasFailed } from "../../events.js";
import { findProject, type Project, portablePath } from "../../project/root.js";
import { SavedFailures } from "../../store/saved.js";
import { type HostConfig, readConfig } from "./config.js";
import { errorOfRun } from "./error.js";
import type { Host, RunningTest } from "./host.js";
import { formatNotes, formatWarning } from "./report.js";
import { runHere } from "./run.js";

/** One load of a test file in a host: it chooses the cases of each property, and tells the host how they ended. */
export class TestFile {
  /** How many properties it has. A host tells a test's full name only when it runs. */
  readonly declared = { active: 0, skipped: 0 };
  private readonly project: Project;
  /** Its path in the project. */
  private readonly file: string;
  private readonly saved: SavedFailures;
  /** A host that retries a test must meet the same cases again, or a rare failure would pass. */
  private readonly seed = freshSeed();
  private readonly started = new Map<string, Declared>();
  /** Those that no test has shown yet. */
  private readonly warnings: string[] = [];
  private config: Promise<HostConfig> | undefined;
  private passedOver = 0;

  constructor(
    private readonly host: Host,
    path: string,
  ) {
    this.project = findProject(dirname(path));
    this.file = portablePath(this.project.root, path);
    this.saved = new SavedFailures(this.project.root, (warning) => this.warnings.push(warning));
  }

  async run(declared: Declared, scope: Scope, test: RunningTest): Promise<void> {
    const name = test.titles.join(" > ");
    if ((this.started.get(name) ?? declared) !== declared) throw nameTaken(name);
    this.started.set(name, declared);
    const token = tokenFromEnvironment();
    if (token && !this.saved.isNamedBy(token, { file: this.file, name })) return this.passOver(token, test);

    const property = await this.propertyOf({ ...declared, name }, scope);
    const known = token ? [{ case: token }] : this.saved.known(property.info);
    const plan = { known, explore: !token, prove: false };
    const result = await runHere(property, plan, token ? undefined : this.saved.saver(property.info));
    const { outcome } = result;
    result.savedTo &&= result.savedTo.map(
      (path) => path && portablePath(process.cwd(), resolve(this.project.root, path)),
    );

    const { active, skipped } = this.declared;
    if (this.started.size === active + skipped) this.saved.checkNames(this.file, [...this.started.keys()]);
    const notes = formatNotes(outcome);
    if (notes) test.log(`${name}\n${notes}`);
    for (const warning of outcome.warnings) test.warn(formatWarning(name, warning));
    for (const warning of this.warnings.splice(0)) test.warn(warning);
    if (hasFailed(outcome)) throw errorOfRun(result, declared.origin, this.host, test);
    if (outcome.status === "skipped") test.skip();
  }

  private async propertyOf(declared: Declared, { settings, hooks }: Scope): Promise<Property> {
    this.config ??= this.begin();
    const layers = [(await this.config).settings, settings, declared.settings, settingsFromEnvironment()];
    // A case may stand at a breakpoint for any time.
    if (process.features.inspector && process.getBuiltinModule("inspector").url()) layers.push({ timeout: 0 });
    return new Property({
      ...declared,
      file: this.file,
      settings: resolveSettings(this.seed, ...layers),
      beforeEach: hooks.beforeEach,
      afterEach: hooks.afterEach.toReversed(),
    });
  }

  private async begin(): Promise<HostConfig> {
    this.saved.check();
    const config = await readConfig(this.project);
    if (config.hasCallbacks)
      this.warnings.push("The callbacks in proptest's config run only under its command. Give them to configure().");
    return config;
  }

  /** Skips a property that a token is not for. A token that fits nothing must not leave the run green. */
  private passOver(token: Token, test: RunningTest): void {
    const isElsewhere = (): boolean =>
      this.saved.all().some((each) => each.file !== this.file && this.saved.isNamedBy(token, each));
    if (++this.passedOver === this.declared.active && !isElsewhere()) {
      throw new UsageError(
        `No property in ${this.file} fits PROPTEST_CASE. Was it renamed? If it is in another file, run only that one.`,
      );
    }
    test.skip();
  }
}

function tokenFromEnvironment(): Token | undefined {
  const text = process.env.PROPTEST_CASE;
  try {
    return text ? decodeToken(text.trim()) : undefined;
  } catch (thrown) {
    throw new UsageError(`PROPTEST_CASE: ${(thrown as Error).message}`);
  }
}
