import { isThenable } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import type { TestContext } from "../case/test-context.js";
import type { Verdict } from "../case/verdict.js";
import { derive } from "../derive/types.js";
import { Gen } from "../gen/gen.js";
import { type Body, parseArguments, type Rest, type Values } from "./body.js";
import { type Declared, registry, type Scope } from "./registry.js";
import { checkSettings, type Settings } from "./settings.js";

/** Declares a property: a name, optional settings, any number of generators, and a body. */
export interface Declare {
  <G extends Gen<unknown>[]>(name: string, ...args: [...gens: G, body: Body<G>]): void;
  <G extends Gen<unknown>[], First = never>(
    name: string,
    settings: Settings<NoInfer<Values<G>>> | Gen<First>,
    ...args: Rest<First, G>
  ): void;
}

/** Declares a property whose inputs come from the types of its body's parameters. A last one may be `t: TestContext`. */
export interface DeclareAuto {
  <Args extends unknown[]>(name: string, body: (...args: Args) => Verdict | PromiseLike<Verdict>): void;
  <Args extends unknown[]>(
    name: string,
    settings: Settings<NoInfer<Args extends [...infer Inputs, TestContext] ? Inputs : Args>>,
    body: (...args: Args) => Verdict | PromiseLike<Verdict>,
  ): void;
}

/** The other things that a declaration can ask for. */
export interface Variants<D> {
  /** Reports the property as skipped, without running it. */
  skip: D;
  /** Skips the other properties of the file. An error when `CI` is set. */
  only: D;
  /** Passes only if a counterexample is found. */
  fails: D;
  /** Passes if the body holds for at least one input. */
  some: D;
  /** Passes if the body holds for no input. */
  none: D;
}

/** The ways to declare a proof. */
export interface Prove extends Declare, Variants<Declare> {
  /** Derives a generator for each of the body's parameters from its type. */
  auto: DeclareAuto & Variants<DeclareAuto>;
}

/** The ways to declare a property. */
export interface Property extends Prove {}

function declarer(caller: string, traits: Partial<Declared>): Declare {
  return (name: string, ...args: unknown[]): void => {
    const file = registry(caller);
    const basics = {
      name: expectName(caller, name),
      origin: new Error(),
      expectation: "all",
      mustProve: false,
    } as const;
    file.property({ ...basics, ...parseArguments(caller, args), ...traits });
  };
}

/** The transform puts a description of the body's parameters before the name. */
function autoDeclarer(caller: string, traits: Partial<Declared>): DeclareAuto {
  const declare = declarer(caller, traits) as (...args: unknown[]) => void;
  return (derived: unknown, ...args: unknown[]): void => {
    const gens = derive(caller, derived, `${caller}(name, body)`);
    if (args.length > 3 || args.some((arg) => arg instanceof Gen)) {
      throw new UsageError(`${caller} takes a name, optional settings and a body. It derives the generators itself.`);
    }
    declare(...args.slice(0, -1), ...gens, args.at(-1));
  };
}

function withVariants<D extends object>(
  make: (caller: string, traits: Partial<Declared>) => D,
  caller: string,
  mustProve: boolean,
): D & Variants<D> {
  return Object.assign(make(caller, { mustProve }), {
    skip: make(`${caller}.skip`, { mustProve, modifier: "skip" }),
    only: make(`${caller}.only`, { mustProve, modifier: "only" }),
    fails: make(`${caller}.fails`, { mustProve, expectation: "fails" }),
    some: make(`${caller}.some`, { mustProve, expectation: "some" }),
    none: make(`${caller}.none`, { mustProve, expectation: "none" }),
  });
}

function everyWay(caller: string, mustProve: boolean): Prove {
  const auto = withVariants(autoDeclarer, `${caller}.auto`, mustProve);
  return Object.assign(withVariants(declarer, caller, mustProve), { auto });
}

function expectName(caller: string, name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new UsageError(`${caller}: the first argument must be a name.`);
}

/** Declares something that should hold for every input. It is tried on random ones, or on all if they are few. */
export const property: Property = everyWay("property", false);

/** Declares a property that is always tried on every input. Its domain must be finite and fit `maxDomain`. */
export const prove: Prove = everyWay("prove", true);

/** Declares a suite: a name, optional settings, and a function that declares what is in it. */
export interface DeclareSuite {
  (name: string, declare: () => void): void;
  (name: string, settings: Settings, declare: () => void): void;
}

function suiteDeclarer(caller: string, modifier?: Scope["modifier"]): DeclareSuite {
  return (name: string, ...args: unknown[]): void => {
    const file = registry(caller);
    const declare = args.at(-1);
    if (typeof declare !== "function") throw new UsageError(`${caller}: the last argument must be a function.`);
    const settings = args.length > 1 ? checkSettings(args[0]) : {};
    file.suite(expectName(caller, name), modifier, () => {
      file.configure(settings);
      if (isThenable(declare())) throw new UsageError(`${caller}: the function cannot be async. Await in beforeAll.`);
    });
  };
}

/** Groups properties and hooks, under a name and optional settings. `.skip` and `.only` apply to all that it holds. */
export const suite: DeclareSuite & Pick<Variants<DeclareSuite>, "skip" | "only"> = Object.assign(
  suiteDeclarer("suite"),
  { skip: suiteDeclarer("suite.skip", "skip"), only: suiteDeclarer("suite.only", "only") },
);

/** Sets the default settings of this file, or of the suite that it is called in. */
export function configure(settings: Settings): void {
  registry("configure").configure(checkSettings(settings));
}

function addHook(kind: keyof Scope["hooks"], hook: () => unknown): void {
  if (typeof hook !== "function") throw new UsageError(`${kind} takes a function.`);
  registry(kind).hook(kind, hook);
}

/** Runs before the properties of this file or suite, once on each worker that runs any of them. */
export function beforeAll(hook: () => unknown): void {
  addHook("beforeAll", hook);
}

/** Runs after the properties of this file or suite, once on each worker that ran any of them. */
export function afterAll(hook: () => unknown): void {
  addHook("afterAll", hook);
}

/** Runs before every case in this file or suite, shrink attempts included. */
export function beforeEach(hook: () => unknown): void {
  addHook("beforeEach", hook);
}

/** Runs after every case in this file or suite, however it ended. */
export function afterEach(hook: () => unknown): void {
  addHook("afterEach", hook);
}
