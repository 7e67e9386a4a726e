import { readFileSync } from "node:fs";
import { getHeapStatistics } from "node:v8";
import { isMainThread, resourceLimits } from "node:worker_threads";
import { TRACER } from "../../lib/case/trace.js";
import type { BundleEntry } from "./protocol.js";

// A worker runs file after file. This keeps one file's doings from reaching the next.

/** ES modules never unload, so a worker that has grown by this much gives way to a new one. */
const MAX_GROWTH = 128 * 2 ** 20;

/** Notes how a worker stands before its first file. */
export class Tidier {
  private readonly env = process.env;
  private readonly variables = { ...process.env };
  private readonly folder = process.cwd();
  private readonly chdir = process.chdir;
  private readonly nextTick = process.nextTick;
  private readonly globals = snapshot();
  /** A quarter of the heap at most, so that a small `--max-memory` is left to the file that is running. */
  private readonly maxMemory = memory() + Math.min(MAX_GROWTH, heapLimit() / 4);

  /** Puts back the variables and the working folder, and says whether the worker is fit for another file. */
  tidy(entry: BundleEntry): boolean {
    const { env, variables } = this;
    process.env = env;
    for (const name of Object.keys(env)) if (!Object.hasOwn(variables, name)) delete env[name];
    for (const name in variables) if (env[name] !== variables[name]) env[name] = variables[name];
    if (isMainThread) this.chdir(this.folder);
    return (
      memory() < this.maxMemory &&
      process.nextTick === this.nextTick &&
      this.globals.every((fields) => isIntact(fields, entry))
    );
  }
}

/** Of the old generation. V8's own figure adds the young one, which holds nothing for long and may be the larger. */
function heapLimit(): number {
  const [, flag] = /--max-old-space-size=(\d+)/.exec(process.execArgv.join(" ")) ?? [];
  const megabytes = Number(flag ?? resourceLimits.maxOldGenerationSizeMb);
  return megabytes > 0 ? megabytes * 2 ** 20 : getHeapStatistics().heap_size_limit;
}

function memory(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** An object that all files share, with its fields. An accessor stands for itself, since reading one may load a module. */
type Fields = [object: object, fields: Map<PropertyKey, PropertyDescriptor | undefined>];

/** The global object, the objects and classes in it, and the prototypes of those. */
function snapshot(): Fields[] {
  const fieldsOf = (object: object): Fields => [
    object,
    new Map(Reflect.ownKeys(object).map((key) => [key, Reflect.getOwnPropertyDescriptor(object, key)])),
  ];
  const [, globals] = fieldsOf(globalThis);
  const members = [...globals.values()].flatMap((field) => [field?.value, field?.value?.prototype]);
  const objects = new Set(members.filter((member) => Object(member) === member));
  return Array.from(objects, fieldsOf);
}

/** An installed package loads once in a worker, so what it has set cannot be undone. The worker is replaced. */
function isIntact([object, fields]: Fields, entry: BundleEntry): boolean {
  const keys = Reflect.ownKeys(object);
  if (keys.filter((key) => fields.has(key)).length < fields.size) return false;
  return keys.every((key) => {
    const field = fields.get(key);
    if (!field) return object === globalThis && (key === TRACER || isRegistry(key, entry));
    return !("value" in field) || Object.is(field.value, Reflect.get(object, key));
  });
}

/** Node and many libraries keep state of their own in a global that the project's code never names. */
function isRegistry(key: string | symbol, { url }: BundleEntry): boolean {
  const name = typeof key === "string" ? key : key.description;
  if (typeof key === "string" && !key.startsWith("_")) return false;
  return !name || !readFileSync(new URL(url), "utf8").includes(name);
}
