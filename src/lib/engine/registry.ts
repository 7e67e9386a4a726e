import { UsageError } from "../base/usage.js";
import type { Definition, Hook } from "./definition.js";
import type { Settings } from "./settings.js";

/** A file or a suite in it. */
export interface Scope {
  parent?: Scope;
  name?: string;
  settings: Settings;
  modifier?: "skip" | "only";
  hooks: Record<"beforeAll" | "afterAll" | "beforeEach" | "afterEach", Hook[]>;
}

export interface Declaration extends Pick<Definition, "name" | "gens" | "body" | "expectation" | "mustProve"> {
  scope: Scope;
  settings: Settings;
  modifier?: "skip" | "only";
  /** Made where the property was declared. */
  origin: Error;
}

export function newScope(parent?: Scope, name?: string): Scope {
  return { parent, name, settings: {}, hooks: { beforeAll: [], afterAll: [], beforeEach: [], afterEach: [] } };
}

/** A scope and those around it, outermost first. */
export function lineage(scope: Scope): Scope[] {
  return scope.parent ? [...lineage(scope.parent), scope] : [scope];
}

/** A property as its call describes it. Its name is its own, without those of the suites around it. */
export type Declared = Omit<Declaration, "scope">;

/** What a file's declarations are handed to: the command's worker, or an adapter for another test runner. */
export interface Registry {
  property(declared: Declared): void;
  suite(name: string, modifier: Scope["modifier"], declare: () => void): void;
  configure(settings: Settings): void;
  hook(kind: keyof Scope["hooks"], hook: Hook): void;
}

export function nameTaken(name: string): UsageError {
  return new UsageError(`Two properties in this file are named "${name}". Seeds and saved failures go by name.`);
}

/** What the file that a worker is loading has declared so far. */
class Collector implements Registry {
  readonly declarations = new Map<string, Declaration>();
  private scope = newScope();

  property(declared: Declared): void {
    const scopes = lineage(this.scope);
    const name = [...scopes.flatMap((each) => each.name ?? []), declared.name].join(" > ");
    if (this.declarations.has(name)) throw nameTaken(name);
    const modifiers = [...scopes, declared].map((each) => each.modifier);
    const modifier = modifiers.includes("skip") ? "skip" : modifiers.find(Boolean);
    this.declarations.set(name, { ...declared, name, scope: this.scope, modifier });
  }

  suite(name: string, modifier: Scope["modifier"], declare: () => void): void {
    const outer = this.scope;
    this.scope = { ...newScope(outer, name), modifier };
    try {
      declare();
    } finally {
      this.scope = outer;
    }
  }

  configure(settings: Settings): void {
    Object.assign(this.scope.settings, settings);
  }

  hook(kind: keyof Scope["hooks"], hook: Hook): void {
    this.scope.hooks[kind].push(hook);
  }
}

let collector: Collector | undefined;
let adapter: Registry | undefined;

export function registry(caller: string): Registry {
  const open = collector ?? adapter;
  if (open) return open;
  throw new UsageError(
    `${caller}() works only while the proptest command loads a property file. In another test runner, import it from ` +
      `"proptest/vitest", "proptest/jest" or "proptest/node-test", or use check().`,
  );
}

/** Makes an adapter take the declarations from now on, wherever they are imported from. */
export function useAdapter(registry: Registry): void {
  adapter = registry;
}

/** Runs `load`, which imports one property file, and returns what it declared. */
export async function collect(load: () => Promise<unknown>): Promise<Declaration[]> {
  collector = new Collector();
  const { declarations } = collector;
  try {
    await load();
    return [...declarations.values()];
  } finally {
    collector = undefined;
  }
}
