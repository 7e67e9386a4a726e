import { UsageError } from "../../../lib/base/usage.js";
import type { Hook } from "../../../lib/engine/definition.js";
import { type Declared, newScope, type Registry, type Scope } from "../../../lib/engine/registry.js";
import type { Settings } from "../../../lib/engine/settings.js";
import { isCi } from "../../project/shell.js";
import { errorAt } from "./error.js";
import { TestFile } from "./file.js";
import type { Host, RunningTest } from "./host.js";

/**
 * Turns declarations into a host's tests. Only the host knows which of its own blocks a declaration lies in, so
 * settings and hooks reach a property through the host's hooks, just before it runs.
 */
export class Adapter implements Registry {
  private readonly scopes = new WeakMap<object, Scope>();
  private readonly files = new WeakMap<object, TestFile>();
  /** The properties that have been declared since one last ran, which makes them those of the next file. */
  private readonly pending = { active: 0, skipped: 0 };
  private isInSkippedSuite = false;

  constructor(private readonly host: Host) {}

  property(declared: Declared): void {
    checkModifier(declared.modifier);
    this.host.test(declared.name, declared.modifier, this.runnerOf(declared));
  }

  /** Counts a property as declared, and gives what its test must call. */
  runnerOf(declared: Declared): (test: RunningTest) => Promise<void> {
    this.pending[this.isInSkippedSuite || declared.modifier === "skip" ? "skipped" : "active"]++;
    return async (test) => {
      const scope = this.scopeOf(test.key);
      // A host that retries a test runs its hooks again.
      this.scopes.delete(test.key);
      try {
        await this.fileOf(test).run(declared, scope, test);
      } catch (thrown) {
        throw thrown instanceof UsageError ? errorAt(declared.origin, thrown) : thrown;
      }
    };
  }

  suite(name: string, modifier: Scope["modifier"], declare: () => void): void {
    checkModifier(modifier);
    const isSkipped = this.isInSkippedSuite || modifier === "skip";
    // Vitest calls this later, when the outer suite has returned.
    this.host.describe(name, modifier, () => {
      const outer = this.isInSkippedSuite;
      this.isInSkippedSuite = isSkipped;
      try {
        declare();
      } finally {
        this.isInSkippedSuite = outer;
      }
    });
  }

  configure(settings: Settings): void {
    this.host.beforeTest((key) => void Object.assign(this.scopeOf(key).settings, settings));
  }

  hook(kind: keyof Scope["hooks"], hook: Hook): void {
    // A host would read a meaning into the hook's parameters, or into what it returns.
    if (kind === "beforeAll" || kind === "afterAll") this.host[kind](async () => void (await hook()));
    else this.host.beforeTest((key) => void this.scopeOf(key).hooks[kind].push(hook));
  }

  /** The settings and hooks of all the blocks around a test. */
  private scopeOf(key: object): Scope {
    if (!this.scopes.has(key)) this.scopes.set(key, newScope());
    return this.scopes.get(key) as Scope;
  }

  private fileOf({ fileKey, path }: RunningTest): TestFile {
    const file = this.files.get(fileKey) ?? new TestFile(this.host, path);
    this.files.set(fileKey, file);
    for (const kind of ["active", "skipped"] as const) {
      file.declared[kind] += this.pending[kind];
      this.pending[kind] = 0;
    }
    return file;
  }
}

function checkModifier(modifier: Scope["modifier"]): void {
  if (modifier !== "only" || !isCi()) return;
  throw new UsageError(".only is not allowed when CI is set, because it would skip the other properties.");
}
