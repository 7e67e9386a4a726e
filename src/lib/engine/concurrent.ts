import { now } from "../base/clock.js";
import { runningCases } from "../base/current.js";
import { run, type Task } from "../base/task.js";
import { Enumeration } from "../choice/enumerate.js";
import type { Range } from "../choice/range.js";
import type { Property } from "./property.js";
import type { Counts } from "./result.js";
import { deadlineOf, joinResults, overran, type SearchJob, type SearchResult, search } from "./search.js";
import { addCounts, emptyTally } from "./tally.js";

/** A pause has to wait for every case in flight, so there are fewer. */
const SLICE_FACTOR = 10;

/** Searches a job's range, with several cases in flight if the settings ask for that and the body is async. */
export function searchRange(property: Property, job: SearchJob): Task<SearchResult> {
  const { settings, listener } = property;
  // A guided search learns from each case before it makes the next.
  const overlaps = (settings.concurrency ?? 1) > 1 && job.strategy !== "guided" && !listener?.isCareful;
  // More workers would mean more cases in flight, or more time spent.
  const isAlone = overlaps || settings.maxTime !== undefined;
  const own = isAlone && job.slice ? { ...job, slice: { ...job.slice, divide: false } } : job;
  return overlaps ? new ConcurrentSearch(property, own).run() : search(property, own);
}

/** The search of one case, with its retries. */
interface Started {
  job: SearchJob;
  ending?: { result: SearchResult } | { thrown: unknown };
}

/** Searches each case as a range of its own, and counts the results in order. The outcome is that of one at a time. */
class ConcurrentSearch {
  private total: SearchResult = { tally: emptyTally(), rest: [], horizon: 0 };
  private readonly started: Started[] = [];
  private readonly inFlight = new Set<Promise<void>>();
  /** Set once a case has ended the search, though those before it may still be running. */
  private isEnding = false;
  private readonly startedAt = now();

  constructor(
    private readonly property: Property,
    private readonly job: SearchJob,
  ) {}

  *run(): Task<SearchResult> {
    const { property, job, inFlight } = this;
    const deadline = deadlineOf(property, job) ?? Number.POSITIVE_INFINITY;
    const pauseAt = Math.min(deadline, now() + SLICE_FACTOR * (job.slice?.ms ?? Number.POSITIVE_INFINITY));
    this.total = yield* search(property, job, true);
    const ranges = this.total.rest.length > 0 ? singleCases(property, job, this.total.rest[0]) : undefined;
    let next = ranges?.next().value;
    while (next && !this.isEnding && now() < pauseAt) {
      this.start(next);
      next = ranges?.next().value;
      if (inFlight.size >= (property.settings.concurrency as number)) yield Promise.race(inFlight);
      yield* this.count();
    }
    if (inFlight.size > 0) yield Promise.all(inFlight);
    yield* this.count();

    const { total } = this;
    if (total.tally.ms !== undefined) total.tally.ms = now() - this.startedAt;
    if (total.stop || !next) return { ...total, rest: [] };
    if (now() >= deadline) return { ...total, rest: [], stop: { by: "time" } };
    return { ...total, rest: [{ from: next.from, to: job.range.to }] };
  }

  private start(range: Range): void {
    const started: Started = { job: { ...this.job, range, before: this.before, slice: undefined } };
    this.started.push(started);
    const fork = this.property.fork();
    const ended = run(runningCases(fork, this.searchOne(fork, started)));
    if (!ended) return;
    const flight = ended.then(() => void this.inFlight.delete(flight));
    this.inFlight.add(flight);
  }

  private *searchOne(fork: Property, started: Started): Task<void> {
    try {
      const result = yield* search(fork, started.job);
      started.ending = { result };
      this.isEnding ||= result.stop !== undefined;
    } catch (thrown) {
      started.ending = { thrown };
      this.isEnding = true;
    }
  }

  /** Adds the results that are next in order. Nothing after a stop counts. */
  private *count(): Task<void> {
    for (let [first] = this.started; first?.ending && !this.total.stop; [first] = this.started) {
      const { property, before, total } = this;
      const { job, ending } = first;
      if ("thrown" in ending) {
        yield Promise.all(this.inFlight);
        throw ending.thrown;
      }
      // It began without knowing the counts before it, and may have gone past a limit.
      const isWrong = overran(property.info, job, ending.result, before);
      this.total = joinResults(total, isWrong ? yield* search(property, { ...job, before }) : ending.result);
      this.isEnding ||= this.total.stop !== undefined;
      this.started.shift();
    }
  }

  private get before(): Counts {
    const ms = (this.job.before.ms ?? 0) + now() - this.startedAt;
    return { ...addCounts(this.job.before, this.total.tally), ms };
  }
}

/** Cuts a range into one for each case. Of an enumeration, each holds one list of arguments and all that its body draws. */
function* singleCases(property: Property, { strategy }: SearchJob, { from, to }: Range): Generator<Range, undefined> {
  if (strategy === "random" || strategy === "examples") {
    for (let index = from[0]; index < to[0]; index++) yield { from: [index], to: [index + 1] };
    return;
  }
  const lister = new Enumeration(property.settings.maxDomain, { from, to });
  for (let hasMore = true; hasMore; ) {
    try {
      for (const gen of property.definition.gens) lister.source.draw(gen);
    } catch {
      // The case itself will be discarded, or will report the error.
    }
    const start = [...lister.path];
    hasMore = lister.advance();
    yield { from: start, to: hasMore ? [...lister.path] : to };
  }
}
