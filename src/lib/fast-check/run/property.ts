import { brandOf } from "../../base/brand.js";
import { isThenable } from "../../base/task.js";
import { UsageError } from "../../base/usage.js";
import { checkFunction } from "../../gen/arguments.js";
import { expectGen, type Gen } from "../../gen/gen.js";
import type { Claim } from "../../logic/claim.js";
import { show } from "../../value/show.js";
import type { Generators } from "../arbitrary.js";
import {
  type GlobalAsyncPropertyHookFunction,
  type GlobalPropertyHookFunction,
  readConfigureGlobal,
} from "./parameters.js";
import { PreconditionFailure } from "./pre.js";
import type { CaseResult } from "./types.js";

/** Arbitraries, and a predicate that should hold for all their values. */
export interface IRawProperty<Ts, IsAsync extends boolean = boolean> {
  /** Whether it was made by `asyncProperty`. */
  isAsync(): IsAsync;
  /** Calls the predicate, without its hooks. */
  run(values: Ts): IsAsync extends true ? Promise<CaseResult> : CaseResult;
  /** Calls the hook that comes before a case. */
  runBeforeEach(): IsAsync extends true ? Promise<void> : undefined;
  /** Calls the hook that comes after a case. */
  runAfterEach(): IsAsync extends true ? Promise<void> : undefined;
}

/** A sync property. */
export interface IProperty<Ts> extends IRawProperty<Ts, false> {}
/** An async property. */
export interface IAsyncProperty<Ts> extends IRawProperty<Ts, true> {}

/** A hook of a sync property. It gets the hook that it replaces, and may call it. */
export type PropertyHookFunction = (previous: GlobalPropertyHookFunction) => void;
/** A hook of an async property. It gets the hook that it replaces, and may call it. */
export type AsyncPropertyHookFunction = (previous: GlobalAsyncPropertyHookFunction) => unknown;

/** What `property` gives. */
export interface IPropertyWithHooks<Ts> extends IProperty<Ts> {
  /** Sets what runs before each case, shrink attempts included. */
  beforeEach(hook: PropertyHookFunction): IPropertyWithHooks<Ts>;
  /** Sets what runs after each case, however it ended. */
  afterEach(hook: PropertyHookFunction): IPropertyWithHooks<Ts>;
}

/** What `asyncProperty` gives. */
export interface IAsyncPropertyWithHooks<Ts> extends IAsyncProperty<Ts> {
  /** Sets what runs before each case, shrink attempts included. */
  beforeEach(hook: AsyncPropertyHookFunction): IAsyncPropertyWithHooks<Ts>;
  /** Sets what runs after each case, however it ended. */
  afterEach(hook: AsyncPropertyHookFunction): IAsyncPropertyWithHooks<Ts>;
}

/** What a predicate may return. All but `true`, nothing and a claim that holds is a failure. */
// biome-ignore lint/suspicious/noConfusingVoidType: a predicate may end with a call that returns nothing
export type Returned = void | boolean | Claim;

/** Makes a property from arbitraries and a sync predicate. */
export function property<Ts extends [unknown, ...unknown[]]>(
  ...args: [...arbitraries: Generators<Ts>, predicate: (...values: Ts) => Returned]
): IPropertyWithHooks<Ts> {
  return new Property("fc.property", args, false) as never;
}

/** Makes a property from arbitraries and an async predicate. Await `assert` or `check` on it. */
export function asyncProperty<Ts extends [unknown, ...unknown[]]>(
  ...args: [...arbitraries: Generators<Ts>, predicate: (...values: Ts) => Returned | PromiseLike<Returned>]
): IAsyncPropertyWithHooks<Ts> {
  return new Property("fc.asyncProperty", args, true) as never;
}

/** What the engine is to be told for each error that stands for a return value. */
export const verdicts = new WeakMap<object, false | Claim>();

const NO_HOOK = (): void => {};

export class Property {
  readonly gens: Gen<unknown>[];
  private readonly predicate: (...values: unknown[]) => unknown;
  private before: () => unknown;
  private after: () => unknown;

  constructor(
    name: string,
    args: readonly unknown[],
    private readonly async: boolean,
  ) {
    if (args.length < 2) throw new UsageError(`${name} takes at least one arbitrary, and then a predicate.`);
    checkFunction(name, "its last argument", args.at(-1));
    this.gens = args.slice(0, -1).map((gen, i) => expectGen(gen as Gen<unknown>, `${name}: argument ${i + 1}`));
    this.predicate = args.at(-1) as typeof this.predicate;
    const { beforeEach, afterEach, asyncBeforeEach, asyncAfterEach } = readConfigureGlobal();
    if (!async && (asyncBeforeEach || asyncAfterEach)) throw needsAsync("a global asyncBeforeEach or asyncAfterEach");
    if ((beforeEach && asyncBeforeEach) || (afterEach && asyncAfterEach)) {
      throw new UsageError("fc.configureGlobal was given a hook in both its sync and its async form. Keep one.");
    }
    this.before = asyncBeforeEach ?? beforeEach ?? NO_HOOK;
    this.after = asyncAfterEach ?? afterEach ?? NO_HOOK;
  }

  get hasHooks(): boolean {
    return this.before !== NO_HOOK || this.after !== NO_HOOK;
  }

  isAsync(): boolean {
    return this.async;
  }

  beforeEach(hook: (previous: () => unknown) => unknown): this {
    checkFunction("beforeEach", "its argument", hook);
    this.before = hook.bind(undefined, this.before);
    return this;
  }

  afterEach(hook: (previous: () => unknown) => unknown): this {
    checkFunction("afterEach", "its argument", hook);
    this.after = hook.bind(undefined, this.after);
    return this;
  }

  runBeforeEach(): Promise<void> | undefined {
    return this.runHook(this.before);
  }

  runAfterEach(): Promise<void> | undefined {
    return this.runHook(this.after);
  }

  private runHook(hook: () => unknown): Promise<void> | undefined {
    const result = this.allowed(hook(), "an async hook");
    return this.async ? Promise.resolve(result).then(NO_HOOK) : undefined;
  }

  run(values: unknown[]): CaseResult | Promise<CaseResult> {
    const { predicate } = this;
    if (this.async) return (async () => predicate(...values))().then(resultOf, resultOfThrow);
    try {
      return resultOf(this.allowed(predicate(...values), "an async predicate"));
    } catch (thrown) {
      return resultOfThrow(thrown);
    }
  }

  /** Nobody awaits a sync property, so a promise in it would pass unseen. */
  allowed<T>(result: T, what: string): T {
    if (this.async || !isThenable(result)) return result;
    result.then(undefined, () => {});
    throw needsAsync(what);
  }

  generate(): never {
    throw new UsageError("A property has no generate or shrink here. Use fc.sample(property), or fc.check(property).");
  }

  shrink(): never {
    return this.generate();
  }
}

export function needsAsync(what: string): UsageError {
  return new UsageError(`fc.property cannot wait for ${what}. Write await fc.assert(fc.asyncProperty(…)).`);
}

function resultOf(returned: unknown): CaseResult {
  const isClaim = brandOf(returned) === "claim";
  if (returned === undefined || returned === true || (isClaim && (returned as Claim).ok)) return null;
  const error = new Error(
    isClaim ? "The property's claim failed." : `The property returned ${show(returned).slice(0, 200)}.`,
  );
  // Without frames, its place is the same however the engine came to call the predicate.
  error.stack = String(error);
  if (isClaim || returned === false) verdicts.set(error, returned as false | Claim);
  return { error };
}

export function resultOfThrow(thrown: unknown): CaseResult {
  return PreconditionFailure.isFailure(thrown) ? thrown : { error: thrown };
}

export function isFailure(result: CaseResult): result is { error: unknown } {
  return result !== null && !PreconditionFailure.isFailure(result);
}
