import type { Task } from "../base/task.js";
import { acceptPrototypes, type PrototypeChange, prototypeChanges, undoChanges } from "../case/prototypes.js";
import type { Property } from "./property.js";
import { casesOf, type SearchJob, type SearchResult } from "./search.js";
import { runsOf } from "./tally.js";
import { levelOf } from "./warnings.js";

// After each case there is time only for a quick look at the prototypes. This takes a full one after each job.

/** Runs a job, and then undoes what it left on the built-in prototypes, but for functions. */
export function* guardPrototypes<T>(
  { settings }: Property,
  job: Task<T>,
  onChanges?: (result: T, changes: PrototypeChange[]) => Task<void>,
): Task<T> {
  const level = levelOf(settings, "prototype");
  if (level === "off") return yield* job;
  acceptPrototypes();
  let isClean = false;
  try {
    const result = yield* job;
    const changes = prototypeChanges();
    isClean = changes.length === 0;
    if (!isClean && level === "warn" && onChanges) yield* onChanges(result, changes);
    return result;
  } finally {
    if (!isClean) undoChanges(prototypeChanges().filter(({ isFunction }) => !isFunction));
  }
}

/**
 * Guards a search. If it has changed a prototype, runs its cases again to find the one that does. A function that no
 * case adds a second time came with a module that the body loaded, and is no cause for a warning.
 */
export function guardSearch(property: Property, job: SearchJob, search: Task<SearchResult>): Task<SearchResult> {
  return guardPrototypes(property, search, function* ({ tally }, changes) {
    const unplaced = undoChanges(changes);
    const isData = changes.some(({ isFunction }) => !isFunction);
    const warning = (yield* findPollution(property, job, runsOf(tally) + tally.discards)) ?? (isData && unplaced);
    for (const change of changes) if (change.isFunction) change.redo();
    if (warning) tally.warnings = { prototype: warning, ...tally.warnings };
  });
}

function* findPollution(property: Property, job: SearchJob, count: number): Task<string | undefined> {
  const cases = casesOf(property, job);
  for (let left = count; left > 0; left--) {
    const t = property.prepare(cases.source, {
      example: cases.example,
      beforeDraw: cases.beforeDraw,
      checksPrototypes: true,
    });
    yield* property.executeTimed(t);
    if (t.warnings?.prototype) return property.report(t).warnings?.prototype;
    if (!cases.advance(t.status === "discarded", t)) break;
  }
  return undefined;
}
