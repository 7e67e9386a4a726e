import { UsageError } from "../base/usage.js";
import type { Definition, Hook } from "./property.js";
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

export function newScope(parent?: Scope, name?: string, settings: Settings = {}): Scope {
  return { parent, name, settings, hooks: { beforeAll: [], afterAll: [], beforeEach: [], afterEach: [] } };
}

/** A scope and those around it, outermost first. */
export function lineage(scope: Scope): Scope[] {
  return scope.parent ? [...lineage(scope.parent), scope] : [scope];
}

/** What the file that is being loaded has declared so far. */
export interface Registry {
  scope: Scope;
  declarations: Map<string, Declaration>;
}

let open: Registry | undefined;

export function registry(caller: string): Registry {
  if (open) return open;
  throw new UsageError(
    `${caller}() works only while the proptest command loads a property file. In another test runner, use check().`,
  );
}

/** Runs `load`, which imports one property file, and returns what it declared. */
export async function collect(load: () => Promise<unknown>): Promise<Declaration[]> {
  const declarations = new Map<string, Declaration>();
  open = { scope: newScope(), declarations };
  try {
    await load();
    return [...declarations.values()];
  } finally {
    open = undefined;
  }
}
