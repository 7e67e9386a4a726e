import { group, type Layout, render, wrap } from "./layout.js";
import { isA } from "./realm.js";
import { hasUnseenState, isPlatformObject } from "./state.js";
import { tagOf } from "./tag.js";
import { quote } from "./text.js";
import { comment } from "./tokens.js";

/** Deeper values are cut, so that printing cannot overflow the stack. */
const MAX_DEPTH = 1000;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** Objects whose generator knows better how to print them, such as generated functions. */
export const printers = new WeakMap<object, () => Layout>();

/** A value as a JavaScript expression that gives it back, on one line or broken to fit `width`. Runs no getter. */
export function show(value: unknown, width = Number.POSITIVE_INFINITY): string {
  return render(layOut(value), width);
}

export interface PrintOptions {
  /** What to print in place of some of the objects within. */
  standIns?: ReadonlyMap<unknown, unknown>;
  /** The comment for an instance whose fields do not show all its state. */
  stateOf?(instance: object): string | undefined;
  /** How many levels of objects to print. */
  depth?: number;
}

export function layOut(value: unknown, options: PrintOptions = {}): Layout {
  const printer = new Printer(options);
  try {
    const layout = printer.print(value, { read: "self", write: (target) => `self = ${target}` });
    // A literal cannot hold itself, so cycles are closed by assignments afterwards.
    return printer.links.length === 0 ? layout : wrap(`((self) => (${printer.links.join(", ")}, self))(`, layout, ")");
  } catch {
    return "undefined /* could not be printed */";
  }
}

/** How code reaches one part of the printed value. */
interface Place {
  read: string;
  write(value: string): string;
  /** What stands there until it is written, if `null` could be taken for a neighbour. */
  vacancy?: string;
}

function member(read: string): Place {
  return { read, write: (value) => `${read} = ${value}` };
}

/** A key of a map or a member of a set. The collection is filled anew, since nothing else keeps its order. */
function keyAt(path: string, index: number, isMap: boolean): Place {
  const [entry, add] = isMap ? ["[x, y]", (key: string) => `set(${key}, y)`] : ["x", (key: string) => `add(${key})`];
  return {
    read: `[...${path}.keys()][${index}]`,
    write: (to) =>
      `[...${path}].forEach((${entry}, i) => (i || ${path}.clear(), ${path}.${add(`i === ${index} ? ${to} : x`)}))`,
    vacancy: "{}",
  };
}

class Printer {
  readonly links: string[] = [];
  private readonly ancestors = new Map<object, string>();

  constructor(private readonly options: PrintOptions) {}

  print(value: unknown, place: Place): Layout {
    const { standIns, depth = MAX_DEPTH } = this.options;
    if (standIns?.has(value)) return this.print(standIns.get(value), place);
    if (typeof value !== "function" && (typeof value !== "object" || value === null)) return primitive(value);
    const custom = printers.get(value);
    if (custom) return custom();
    const ancestor = this.ancestors.get(value);
    if (ancestor) {
      this.links.push(place.write(ancestor));
      return place.vacancy ?? "null";
    }
    if (this.ancestors.size >= depth) return "undefined /* too deep to print */";
    this.ancestors.set(value, place.read);
    const layout = this.object(value, place.read);
    this.ancestors.delete(value);
    return layout;
  }

  private object(value: object, path: string): Layout {
    if (typeof value === "function") return `function ${IDENTIFIER.test(value.name) ? value.name : ""}() {}`;
    if (Array.isArray(value)) return this.array(value, path);
    if (isA(value, Map)) return this.map(value, path);
    if (isA(value, Set)) return this.set(value, path);
    if (isA(value, Error)) return this.error(value, path);
    // A plain object can give itself the tag of a built-in.
    const isPlain = [null, Object.prototype].includes(Object.getPrototypeOf(value));
    return (isPlain ? undefined : (builtIn(value) ?? ofFetch(value))) ?? this.instance(value, path);
  }

  private array(items: readonly unknown[], path: string): Layout {
    const keys = Object.keys(items);
    if (keys.length !== items.length || (keys.length > 0 && keys.at(-1) !== String(keys.length - 1))) {
      return wrap(`Object.assign(new Array(${items.length}), `, this.fields(items, path), ")");
    }
    const printed = Array.from(items, (item, i) => this.print(item, member(`${path}[${i}]`)));
    return group("[", printed, "]");
  }

  private map(map: Map<unknown, unknown>, path: string): Layout {
    const entries = Array.from(map, ([key, value], i) => {
      const place = keyAt(path, i, true);
      const entry = { read: `${path}.get(${place.read})`, write: (to: string) => `${path}.set(${place.read}, ${to})` };
      return group("[", [this.print(key, place), this.print(value, entry)], "]");
    });
    return map.size === 0 ? "new Map()" : group("new Map([", entries, "])");
  }

  private set(set: Set<unknown>, path: string): Layout {
    const items = Array.from(set, (item, i) => this.print(item, keyAt(path, i, false)));
    return set.size === 0 ? "new Set()" : group("new Set([", items, "])");
  }

  private error(error: Error, path: string): Layout {
    const args: Layout[] = [quote(String(error.message))];
    const given = (key: string): Layout[] => {
      const field = Object.getOwnPropertyDescriptor(error, key);
      return field && !field.enumerable ? [this.print(field.value, member(`${path}.${key}`))] : [];
    };
    if (error instanceof AggregateError) args.unshift(...given("errors"));
    args.push(...given("cause").map((cause) => wrap("{ cause: ", cause, " }")));
    const made = `new ${classOf(error) ?? "Error"}(${args.map((arg) => render(arg, Number.POSITIVE_INFINITY)).join(", ")})`;
    return Object.keys(error).length === 0 ? made : wrap(`Object.assign(${made}, `, this.fields(error, path), ")");
  }

  private instance(value: object, path: string): Layout {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === null) return wrap("Object.assign(Object.create(null), ", this.fields(value, path), ")");
    if (prototype === Object.prototype) return this.fields(value, path);
    const { stateOf } = this.options;
    const state = stateOf && hasUnseenState(value) && stateOf(value);
    const note = state ? comment(state) : "";
    const name = classOf(value);
    if (!name || name === "Object") return wrap("", this.fields(value, path), note);
    const blank = `Object.create(${name}.prototype)`;
    if (isPlatformObject(value)) return blank + note;
    const fields = this.fields(value, path);
    return note && fields === "{}" ? blank + note : wrap(`Object.assign(${blank}, `, fields, `)${note}`);
  }

  private fields(object: object, path: string): Layout {
    const fields = Reflect.ownKeys(object).flatMap((key) => {
      const field = Object.getOwnPropertyDescriptor(object, key);
      if (!field?.enumerable) return [];
      const literal = primitive(key);
      const computed = typeof key === "symbol" || key === "__proto__";
      const bare = !computed && IDENTIFIER.test(key);
      const name = computed ? `[${literal}]` : bare ? key : literal;
      if (!("value" in field)) return [`get ${name}() {}`];
      return [wrap(`${name}: `, this.print(field.value, member(bare ? `${path}.${key}` : `${path}[${literal}]`)))];
    });
    return group("{ ", fields, " }");
  }
}

function primitive(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "symbol") return Object.is(value, -0) ? "-0" : String(value);
  const { description } = value;
  if (description === undefined) return "Symbol()";
  if (Reflect.get(Symbol, description.replace("Symbol.", "")) === value) return description;
  return `${Symbol.keyFor(value) === undefined ? "Symbol" : "Symbol.for"}(${quote(description)})`;
}

/** The built-in objects that hold no other objects. */
function builtIn(value: object): Layout | undefined {
  const numbers = (items: Iterable<unknown>): Layout => group("[", Array.from(items, primitive), "]");
  const tag = tagOf(value);
  if (tag === "DataView") {
    const { buffer, byteOffset, byteLength } = value as DataView;
    return wrap("new DataView(new Uint8Array(", numbers(new Uint8Array(buffer, byteOffset, byteLength)), ").buffer)");
  }
  if (ArrayBuffer.isView(value)) {
    return wrap(classOf(value) === "Buffer" ? "Buffer.from(" : `new ${tag}(`, numbers(value as Uint8Array), ")");
  }
  if (/^(HTML|SVG)\w*Element$/.test(tag)) {
    const html = quote((value as Element).outerHTML);
    return `Object.assign(document.createElement("template"), { innerHTML: ${html} }).content.firstChild`;
  }
  switch (tag) {
    case "Date":
      return `new Date(${Number.isNaN((value as Date).getTime()) ? "NaN" : quote((value as Date).toISOString())})`;
    case "RegExp": {
      const { source, flags } = value as RegExp;
      return /[^ -~]/.test(source) ? `new RegExp(${quote(source)}, "${flags}")` : String(value);
    }
    case "ArrayBuffer":
      return wrap("new Uint8Array(", numbers(new Uint8Array(value as ArrayBuffer)), ").buffer");
    case "URL":
    case "URLSearchParams":
      return `new ${tag}(${quote(String(value))})`;
    case "Number":
    case "String":
    case "Boolean":
    case "BigInt":
      return `Object(${primitive(value.valueOf())})`;
    case "Promise":
      return "new Promise(() => {})";
    case "WeakMap":
    case "WeakSet":
      return `new ${tag}()`;
    default:
      return undefined;
  }
}

/** The objects of the Fetch API. A body can be read only once, and not at once, so it is left alone. */
function ofFetch(value: object): Layout | undefined {
  const tag = tagOf(value);
  if (!["Headers", "Request", "Response"].includes(tag) || !isPlatformObject(value)) return undefined;
  const { url, method, status, statusText, body, headers = value as Headers } = value as Partial<Request & Response>;
  // A class of the user's may have the same tag.
  if (!(Symbol.iterator in Object(headers))) return undefined;
  const pairs = [...(headers as unknown as Iterable<[string, string]>)];
  // Set-Cookie may come twice.
  const entries = new Map(pairs).size < pairs.length ? pairs : Object.fromEntries(pairs);
  if (tag === "Headers") return pairs.length > 0 ? wrap("new Headers(", layOut(entries), ")") : "new Headers()";
  const own = tag === "Request" ? { method } : { status, ...(statusText && { statusText }) };
  const init = layOut({ ...own, ...(pairs.length > 0 && { headers: entries }) });
  return wrap(`new ${tag}(${tag === "Request" ? primitive(url) : null}, `, init, body ? ") /* with a body */" : ")");
}

function classOf(value: object): string | undefined {
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === "string" && IDENTIFIER.test(name) ? name : undefined;
}
