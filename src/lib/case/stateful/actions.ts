import { UsageError } from "../../base/usage.js";
import { checkOptions, invalid } from "../../gen/arguments.js";
import { show } from "../../value/show.js";

/** Where `actionsOf` keeps a class's `check`. A symbol, so that it survives `{ ...actionsOf(machine) }`. */
export const INVARIANT: unique symbol = Symbol("invariant");

/** The things that a state machine can do, by name. Each is called with `t`. */
export type Actions<T> = Record<string, (t: T) => unknown>;

export type ResultOf<Action> = Action extends (...args: never) => infer R ? R : never;

type ActionKey<K> = K extends "check" ? typeof INVARIANT : K extends `_${string}` | symbol ? never : K;

/** The actions that `actionsOf` makes of an instance. */
export type ActionsOf<M> = { [K in keyof M as M[K] extends (...args: never) => unknown ? ActionKey<K> : never]: M[K] };

const HOOKS = ["setUp", "tearDown"] as const;

/** The names of the methods that run before the first step and when the case ends. They are no actions. */
export interface MachineHooks<Name> {
  /** Runs before the first step, and before the invariant. */
  setUp?: Name;
  /** Runs when the case ends, however it ends. */
  tearDown?: Name;
}

/** Stands for the symbols under which the hooks are kept, so that an async set-up makes `t.repeat` a promise. */
declare const HOOK: unique symbol;

/** `actionsOf`, for a class with a set-up or a tear-down. */
export function actionsOf<M extends object, Name extends keyof M & string>(
  machine: M,
  hooks: MachineHooks<Name>,
): ActionsOf<Omit<M, Name>> & { [HOOK]: M[Name] };
/**
 * Makes each method of `machine` an action for `t.repeat`, and its `check` method the invariant.
 * Methods whose names begin with `#` or `_` are left out.
 */
export function actionsOf<M extends object>(machine: M): ActionsOf<M>;
export function actionsOf(machine: object, given?: MachineHooks<string>): object {
  if (typeof machine !== "object" || machine === null) {
    const hint = typeof machine === "function" ? " Did you forget new?" : "";
    throw new UsageError(`actionsOf takes an instance of a class, not ${show(machine)}.${hint}`);
  }
  // `machines.map(actionsOf)` passes an index.
  const hooks = given === undefined || typeof given === "number" ? {} : given;
  checkOptions("actionsOf", hooks, HOOKS);
  const members = membersOf(machine);
  const bound = (name: string): unknown => (members.get(name) as () => unknown).bind(machine);
  const methods = [...members.keys()].filter(
    (name) => typeof members.get(name) === "function" && name !== "constructor",
  );
  const actions = methods
    .filter((name) => !name.startsWith("_") && !Object.values(hooks).includes(name))
    .map((name) => [name === "check" ? INVARIANT : name, bound(name)]);
  for (const hook of HOOKS) {
    const name = hooks[hook];
    if (name === undefined) continue;
    if (!methods.includes(name)) throw invalid("actionsOf", hook, "the name of one of the instance's methods", name);
    // A new symbol each time, so that the hooks of two instances can be spread into one object.
    actions.push([Symbol(hook), bound(name)]);
  }
  return Object.fromEntries(actions);
}

/** @internal */
export function hooksOf(actions: object, hook: (typeof HOOKS)[number]): ((t: unknown) => unknown)[] {
  const keys = Object.getOwnPropertySymbols(actions).filter(({ description }) => description === hook);
  return keys.map((key) => Reflect.get(actions, key));
}

/** Inherited members come first, each in the order of its declaration. Getters are not called. */
function membersOf(object: object): Map<string, unknown> {
  const parent = Object.getPrototypeOf(object);
  const members = parent && Object.getPrototypeOf(parent) ? membersOf(parent) : new Map<string, unknown>();
  for (const name of Object.getOwnPropertyNames(object)) {
    members.set(name, Object.getOwnPropertyDescriptor(object, name)?.value);
  }
  return members;
}

export function namesOf(actions: unknown): string[] {
  if (typeof actions !== "object" || actions === null || Array.isArray(actions)) {
    throw new UsageError(`t.repeat takes its actions as { name() { … } }, not ${show(actions)}.`);
  }
  const parent = Object.getPrototypeOf(actions);
  if (parent && Object.getPrototypeOf(parent)) {
    throw new UsageError("t.repeat takes a plain object. For an instance of a class, pass actionsOf(instance).");
  }
  const entries = Object.entries(actions);
  if (entries.length === 0) throw new UsageError("t.repeat needs at least one action.");
  return entries.map(([name, action]) => {
    if (name === "invariant") {
      throw new UsageError(
        't.repeat: "invariant" is no action. Write t.repeat(actions, { invariant }), or check() in a class.',
      );
    }
    if (typeof action === "function") return name;
    throw new UsageError(`t.repeat: the action "${name}" must be a function, not ${show(action)}.`);
  });
}
