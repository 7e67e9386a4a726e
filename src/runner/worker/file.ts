import { siteOf } from "../../lib/base/stack.js";
import { UsageError } from "../../lib/base/usage.js";
import { useLiterals } from "../../lib/engine/literals.js";
import { Property } from "../../lib/engine/property.js";
import { collect, type Declaration, lineage, type Scope } from "../../lib/engine/registry.js";
import { resolveSettings, type Settings } from "../../lib/engine/settings.js";
import type { BundleEntry, Listed, Target } from "./protocol.js";

/** Wraps what a `beforeAll` or `afterAll` threw. */
export class HookFailure {
  constructor(readonly thrown: unknown) {}
}

/** A property file in a worker: its properties, and which of its `beforeAll` hooks are in force. */
export class LoadedFile {
  private readonly properties = new Map<string, { declaration: Declaration; property: Property }>();
  private readonly entered: { scope: Scope; failure?: HookFailure }[] = [];

  private constructor(target: Target, declarations: readonly Declaration[], callbacks: Settings) {
    const { file, seed, base, overrides } = target;
    for (const declaration of declarations) {
      const scopes = lineage(declaration.scope);
      const layers = [base, callbacks, ...scopes.map((scope) => scope.settings), declaration.settings, overrides];
      const property = new Property({
        ...declaration,
        file,
        settings: resolveSettings(seed, ...layers),
        beforeEach: scopes.flatMap((scope) => scope.hooks.beforeEach),
        afterEach: scopes.flatMap((scope) => scope.hooks.afterEach).reverse(),
      });
      this.properties.set(declaration.name, { declaration, property });
    }
  }

  static async load(target: Target, load: (entry: BundleEntry) => Promise<{ default?: unknown }>): Promise<LoadedFile> {
    const config = target.config ? ((await load(target.config)).default as Settings) : {};
    const callbacks = Object.fromEntries(Object.entries(config).filter(([, value]) => typeof value === "function"));
    useLiterals(target.literals);
    const declarations = await collect(() => load(target.bundle));
    return new LoadedFile(target, declarations, callbacks);
  }

  list(): Listed[] {
    return Array.from(this.properties.values(), ({ declaration, property }) => ({
      ...property.info,
      modifier: declaration.modifier,
      site: siteOf(declaration.origin),
      hasSetup: lineage(declaration.scope).some(({ hooks }) => hooks.beforeAll.length + hooks.afterAll.length > 0),
    }));
  }

  property(name: string): Property {
    return this.find(name).property;
  }

  /** Leaves the suites that a property is not in, enters those that it is in, and returns it. */
  async enter(name: string): Promise<Property> {
    const entry = this.find(name);
    const scopes = lineage(entry.declaration.scope);
    await this.leave(this.entered.filter(({ scope }, i) => scope === scopes[i]).length);
    for (const [i, scope] of scopes.entries()) {
      this.entered[i] ??= { scope, failure: await runHooks(scope.hooks.beforeAll) };
      if (this.entered[i].failure) throw this.entered[i].failure;
    }
    return entry.property;
  }

  /** Runs the `afterAll` hooks of all but the outermost `keep` scopes. One that fails does not stop the rest. */
  async leave(keep = 0): Promise<void> {
    const hooks = this.entered.splice(keep).flatMap(({ scope }) => scope.hooks.afterAll);
    let first: HookFailure | undefined;
    for (const hook of hooks.reverse()) {
      const failure = await runHooks([hook]);
      first ??= failure;
    }
    if (first) throw first;
  }

  private find(name: string): { declaration: Declaration; property: Property } {
    const entry = this.properties.get(name);
    if (entry) return entry;
    throw new UsageError(`The file did not declare "${name}" again when another worker loaded it.`);
  }
}

async function runHooks(hooks: readonly (() => unknown)[]): Promise<HookFailure | undefined> {
  try {
    for (const hook of hooks) await hook();
    return undefined;
  } catch (thrown) {
    return new HookFailure(thrown);
  }
}
