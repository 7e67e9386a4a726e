import { types } from "node:util";
import { group, type Layout, wrap } from "../../../lib/value/layout.js";
import { layOut, printers, show } from "../../../lib/value/show.js";
import { isPlatformObject } from "../../../lib/value/state.js";
import type { Comparison } from "./comparison.js";
import { callbackNames } from "./inputs.js";
import type { Trial } from "./trial.js";

/** An iterator may have no end. */
const MAX_ITEMS = 1000;
/** A getter such as `negated` gives new instances without end. */
const MAX_NESTED_READS = 2;

/** Stands for what is not plain data. Two are equal if their fields are. */
class Label {
  constructor(
    readonly text: string,
    readonly parts: unknown[] = [],
    print = (): Layout => (parts.length > 0 ? group(`${text}(`, layOutAll(parts), ")") : text),
  ) {
    printers.set(this, print);
  }
}

const layOutAll = (values: readonly unknown[]): Layout[] => values.map((value) => layOut(value));

/** All that is compared of something thrown. */
export function classOf(thrown: unknown): string {
  return Object(thrown) === thrown ? (Object(thrown).constructor?.name ?? "Object") : typeof thrown;
}

/** Copies what a caller can see of a value, as data that `deepEqual` can compare across the two versions. */
export class Snapshots {
  /** Whether a value held more than its copy shows: code, private state, or too many items. */
  isOpaque = false;
  private readonly ancestors = new Set<object>();
  private reads = 0;

  constructor(
    private readonly trial: Trial,
    private readonly comparison: Comparison,
  ) {}

  /** What promises and async iterators give is filled in before the trial ends. */
  of = (value: unknown): unknown => {
    const { before, after } = this.comparison.folders;
    if (typeof value === "string") return value.replaceAll(before, () => after);
    if (typeof value === "symbol") return new Label(show(value));
    if (typeof value === "function") {
      this.isOpaque ||= !callbackNames.has(value);
      return new Label(callbackNames.get(value) ?? "a function");
    }
    if (typeof value !== "object" || value === null) return value;
    if (this.ancestors.has(value)) return new Label("a cycle");
    this.trial.spend(1);
    this.ancestors.add(value);
    try {
      return this.ofObject(value);
    } finally {
      this.ancestors.delete(value);
    }
  };

  private ofObject(value: object): unknown {
    const prototype = Object.getPrototypeOf(value);
    if (Array.isArray(value) || ArrayBuffer.isView(value)) this.trial.spend((value as unknown[]).length ?? 0);
    if (prototype === Array.prototype) return Array.prototype.map.call(value, (item) => this.of(item));
    if (prototype === Set.prototype) return new Set(Array.from(value as Set<unknown>, (item) => this.of(item)));
    if (prototype === Map.prototype) return new Map(this.of([...(value as Map<unknown, unknown>)]) as []);
    if (value instanceof Error) return this.ofError(value);
    if (value instanceof Promise) return this.later("Promise", async (parts) => parts.push(this.of(await value)));
    if (Symbol.asyncIterator in value) return this.ofAsyncIterable(value as AsyncIterable<unknown>);
    if (Symbol.iterator in value && "next" in value) return this.ofIterable(value as Iterable<unknown>);
    if (prototype === Object.prototype || prototype === null) return this.fieldsOf(value, Object.create(prototype));
    const isBuiltIn = ArrayBuffer.isView(value) || value instanceof Date || value instanceof RegExp;
    if (isBuiltIn || types.isBoxedPrimitive(value) || (isPlatformObject(value) && classOf(value) in globalThis))
      return new Label(show(value));
    return this.ofInstance(value);
  }

  /** Methods are compared by calling them, so one that was added to an object is no difference. */
  private fieldsOf(value: object, copy: object, isHidden = (_name: string) => false): object {
    for (const key of Reflect.ownKeys(value)) {
      const field = Object.getOwnPropertyDescriptor(value, key) as PropertyDescriptor;
      const name = typeof key === "symbol" ? `[${key.description}]` : key;
      const isMethod = typeof field.value === "function" && !callbackNames.has(field.value);
      this.isOpaque ||= isMethod;
      if (isHidden(name)) continue;
      if (key === Symbol.iterator) put(copy, name, this.ofIterable(value as Iterable<unknown>));
      else if (field.enumerable && !isMethod)
        put(copy, name, field.get ? this.read(() => Reflect.get(value, key)) : this.of(field.value));
    }
    return copy;
  }

  /** Its message and its stack are for people, and may change. */
  private ofError(error: Error): Label {
    const isHidden = this.hiddenIn(prototypesOf(error));
    const fields = this.fieldsOf(error, {}, (name) => /^(name|message|stack)$/.test(name) || isHidden(name));
    return new Label(classOf(error), Object.keys(fields).length > 0 ? [fields] : []);
  }

  private hiddenIn(chain: readonly object[]): (name: string) => boolean {
    const { hidden } = this.comparison;
    const names = chain.map(classOf).flatMap((name) => (Object.hasOwn(hidden, name) ? hidden[name] : []));
    return (name) => name.startsWith("_") || names.includes(name);
  }

  /** Its public fields and getters, and what its `toString`, `toJSON` and iterator give. */
  private ofInstance(value: object): Label {
    this.isOpaque = true;
    const chain = prototypesOf(value);
    const isHidden = this.hiddenIn(chain);
    const fields = this.fieldsOf(value, {}, isHidden);
    for (const [name, { get, value: method }] of chain.flatMap((each) => descriptorsOf(each))) {
      const reader = name === "toString" || name === "toJSON" ? (get ?? method) : get;
      if (!reader || isHidden(name) || Object.hasOwn(fields, name)) continue;
      const shown = this.read(() => reader.call(value));
      put(fields, name, shown);
    }
    if (Symbol.iterator in value && !isHidden("[Symbol.iterator]"))
      put(fields, "[Symbol.iterator]", this.ofIterable(value as Iterable<unknown>));
    const name = classOf(value);
    return new Label(this.comparison.renamed.includes(name) ? "" : name, [fields], () =>
      wrap(`${name} `, layOut(fields)),
    );
  }

  private read(get: () => unknown): unknown {
    if (this.reads >= MAX_NESTED_READS) return new Label("…");
    this.reads++;
    try {
      return this.of(get());
    } catch (thrown) {
      return new Label(`throws ${classOf(thrown)}`);
    } finally {
      this.reads--;
    }
  }

  private ofIterable(items: Iterable<unknown>): Label {
    const parts: unknown[] = [];
    try {
      for (const item of items) if (!this.add(parts, item)) break;
    } catch (thrown) {
      parts.push(new Label(`throws ${classOf(thrown)}`));
    }
    return new Label("Iterator", parts);
  }

  private ofAsyncIterable(items: AsyncIterable<unknown>): Label {
    return this.later("AsyncIterator", async (parts) => {
      for await (const item of items) if (!this.add(parts, item)) break;
    });
  }

  /** Says whether there is room for another item. */
  private add(parts: unknown[], item: unknown): boolean {
    const hasRoom = parts.push(this.of(item)) < MAX_ITEMS;
    this.isOpaque ||= !hasRoom;
    return hasRoom;
  }

  private later(text: string, fill: (parts: unknown[]) => Promise<unknown>): Label {
    const parts: unknown[] = [];
    this.trial.waitFor(fill(parts).catch((thrown) => parts.push(new Label(`throws ${classOf(thrown)}`))));
    return new Label(text, parts);
  }
}

function prototypesOf(value: object): object[] {
  const prototype = Object.getPrototypeOf(value);
  return prototype && prototype !== Object.prototype ? [prototype, ...prototypesOf(prototype)] : [];
}

function descriptorsOf(object: object): [string, PropertyDescriptor][] {
  return Object.entries(Object.getOwnPropertyDescriptors(object));
}

/** Plain assignment would set the prototype for `__proto__`. */
function put(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, configurable: true });
}
