import { siteOf } from "../../lib/base/stack.js";
import { UsageError } from "../../lib/base/usage.js";
import { Property } from "../../lib/engine/property.js";
import { collect, type Declaration, lineage, type Scope } from "../../lib/engine/registry.js";
import { resolveSettings, type Settings } from "../../lib/engine/settings.js";
import type { Listed, Target } from "./protocol.js";

/** Wraps what a `beforeAll` or `afterAll` threw. */
export class HookFailure {
  constructor(readonly thrown: unknown) {}
}

let loads = 0;

/** The query makes a file that this worker has left run afresh. */
export function importAfresh(url: string): Promise<unknown> {
  return import(`${url}?${loads++}`);
}

/** A property file in a worker: its properties, and which of its `beforeAll` hooks are in force. */
export class LoadedFile {
  private readonly properties = new Map<string, { declaration: Declaration; property: Property }>();
  private readonly entered: { scope: Scope; failure?: HookFailure }[] = [];

  private constructor(
    readonly target: Target,
    declarations: readonly Declaration[],
    callbacks: Settings,
  ) {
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

  static async load(target: Target, runBundle: (url: string) => Promise<unknown>): Promise<LoadedFile> {
    const config: Settings = target.configUrl ? (await import(target.configUrl)).default : {};
    const callbacks = Object.fromEntries(Object.entries(config).filter(([, value]) => typeof value === "function"));
    const declarations = await collect(() => runBundle(target.url));
    return new LoadedFile(target, declarations, callbacks);
  }

  list(): Listed[] {
    return Array.from(this.properties.values(), ({ declaration, property }) => ({
      ...property.info,
      modifier: declaration.modifier,
      site: siteOf(declaration.origin),
    }));
  }

  /** Leaves the suites that a property is not in, enters those that it is in, and returns it. */
  async enter(name: string): Promise<Property> {
    const entry = this.properties.get(name);
    if (!entry) throw new UsageError(`The file did not declare "${name}" again when another worker loaded it.`);
    const scopes = lineage(entry.declaration.scope);
    await this.leave(this.entered.filter(({ scope }, i) => scope === scopes[i]).length);
    for (const [i, scope] of scopes.entries()) {
      this.entered[i] ??= { scope, failure: await runHooks(scope.hooks.beforeAll) };
      if (this.entered[i].failure) throw this.entered[i].failure;
    }
    return entry.property;
  }

  get hasTeardown(): boolean {
    return this.entered.some(({ scope }) => scope.hooks.afterAll.length > 0);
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
}

async function runHooks(hooks: readonly (() => unknown)[]): Promise<HookFailure | undefined> {
  try {
    for (const hook of hooks) await hook();
    return undefined;
  } catch (thrown) {
    return new HookFailure(thrown);
  }
}
