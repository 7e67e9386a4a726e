import { UsageError } from "../../base/usage.js";
import { show } from "../../value/show.js";

/** Where `actionsOf` keeps a class's `check`. A symbol, so that it survives `{ ...actionsOf(machine) }`. */
export const INVARIANT: unique symbol = Symbol("invariant");

/** The things that a state machine can do, by name. Each is called with `t`. */
export type Actions<T> = Record<string, (t: T) => unknown>;

export type ResultOf<Action> = Action extends (...args: never) => infer R ? R : never;

type ActionKey<K> = K extends "check" ? typeof INVARIANT : K extends `_${string}` | symbol ? never : K;

/** The actions that `actionsOf` makes of an instance. */
export type ActionsOf<M> = { [K in keyof M as M[K] extends (...args: never) => unknown ? ActionKey<K> : never]: M[K] };

/**
 * Makes each method of `machine` an action for `t.repeat`, and its `check` method the invariant.
 * Methods whose names begin with `#` or `_` are left out.
 */
export function actionsOf<M extends object>(machine: M): ActionsOf<M> {
  if (typeof machine !== "object" || machine === null) {
    const hint = typeof machine === "function" ? " Did you forget new?" : "";
    throw new UsageError(`actionsOf takes an instance of a class, not ${show(machine)}.${hint}`);
  }
  const entries = [...membersOf(machine)]
    .filter(([name, value]) => typeof value === "function" && name !== "constructor" && !name.startsWith("_"))
    .map(([name, method]) => [name === "check" ? INVARIANT : name, (method as () => unknown).bind(machine)]);
  return Object.fromEntries(entries);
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
