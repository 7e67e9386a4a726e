import { now } from "../base/clock.js";
import { type Task, wait } from "../base/task.js";
import { acceptPrototypes, prototypeChanges, undoChanges } from "../case/prototypes.js";
import type { Property } from "./property.js";
import { casesOf, type SearchJob, type SearchResult } from "./search.js";
import { runsOf } from "./tally.js";
import { levelOf } from "./warnings.js";

// After each case there is time only for a quick look at the prototypes. This takes a full one after each job.

/** Runs a job, and then undoes what it left on the built-in prototypes, but for functions. */
export function* guardPrototypes<T>({ settings }: Property, job: Task<T>): Task<T> {
  if (levelOf(settings, "prototype") === "off") return yield* job;
  acceptPrototypes();
  try {
    return yield* job;
  } finally {
    undoChanges(prototypeChanges().filter(({ isFunction }) => !isFunction));
  }
}

/**
 * If a search has changed a prototype, runs its cases again to find the one that does. A function that no case adds a
 * second time came with a module that the body loaded, and is no cause for a warning.
 */
export function* traceLatePollution(property: Property, job: SearchJob, result: SearchResult): Task<SearchResult> {
  const changes = levelOf(property.settings, "prototype") === "warn" ? prototypeChanges() : [];
  if (changes.length === 0) return result;
  const { tally } = result;
  const unplaced = undoChanges(changes);
  const isData = changes.some(({ isFunction }) => !isFunction);
  const warning = (yield* findPollution(property, job, runsOf(tally) + tally.discards)) ?? (isData && unplaced);
  for (const change of changes) if (change.isFunction) change.redo();
  if (warning) tally.warnings = { prototype: warning, ...tally.warnings };
  return result;
}

function* findPollution(property: Property, job: SearchJob, count: number): Task<string | undefined> {
  const cases = casesOf(property, job);
  for (let left = count; left > 0; left--) {
    const t = property.prepare(cases.source, {
      example: cases.example,
      beforeDraw: cases.beforeDraw,
      checksPrototypes: true,
    });
    property.time = now();
    yield* wait(property.execute(t));
    if (t.warnings?.prototype) return property.report(t).warnings?.prototype;
    if (!cases.advance(t.status === "discarded", t)) break;
  }
  return undefined;
}
