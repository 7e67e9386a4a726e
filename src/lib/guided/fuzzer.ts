import { Random } from "../choice/random.js";
import { EMPTY_RECORDING, type Recording } from "../choice/recording.js";
import { Source } from "../choice/source.js";
import { RandomProvider } from "../random/provider.js";
import { fingerprint } from "../value/hash.js";
import { Corpus, type Entry, GAIN } from "./corpus.js";
import { Dictionary, type PlacedLiteral } from "./dictionary.js";
import { MUTATIONS, type Mutation, type MutationContext, mutate } from "./mutate.js";
import { Player } from "./player.js";
import { probes } from "./probes.js";
import { type Experiment, Solver, type Trial } from "./solver.js";
import { padded } from "./words.js";

const MAX_LENGTH = 15_000;
/** How many cases the solver may spend on one entry before it looks for a newer one. */
const SOLVING = 1200;
const MAX_WAITING = 200;
/** About how many choices are played in one burst of mutations, so that short cases get more of them. */
const BURST = 3000;

/** Chooses the cases of a fuzz run on one worker. Call `next`, run the case, and call `report`. */
export class Fuzzer {
  readonly corpus = new Corpus();
  /** The cases that were found here and kept, for whoever keeps a copy to take. */
  readonly found: Entry[] = [];
  private readonly random: Random;
  private readonly provider: RandomProvider;
  /** For random cases, which run sooner without their structure. */
  private readonly fresh: Source;
  private readonly player: Player;
  private readonly solver: Solver;
  private readonly dictionary: Dictionary;
  private readonly context: MutationContext;
  private readonly mutations: readonly Mutation[];
  /** Cases from other workers and earlier runs, and random ones whose recordings are wanted. The last goes first. */
  private readonly replays: { choices: readonly number[]; isOwn: boolean }[] = [];
  /** The newest entries, which have yet to be solved and to be mutated. The last goes first. */
  private readonly unsolved: Entry[] = [];
  private readonly unmutated: Entry[] = [];
  private readonly experiments = this.experiment();
  private readonly mutants = this.mutateCorpus();
  private trial: Trial = { recording: EMPTY_RECORDING, log: [] };
  /** The site that a burst is working at, and whether it wants the recording of the current case if that reaches it. */
  private focus = 0;
  private isDrifting = false;
  private drifted: Recording | undefined = undefined;
  private randomCases = 0;
  private origin: "replayed" | "random" | "experiment" | "mutation" = "random";
  /** The key of the current case, if it came from elsewhere. */
  private foreignKey: number | undefined = undefined;

  constructor(
    stream: string,
    private readonly settings: { size: number; runs: number },
    literals: readonly PlacedLiteral[],
  ) {
    this.random = new Random(`${stream}\nfuzz`);
    this.provider = new RandomProvider(stream, settings.size, true);
    this.fresh = new Source(this.provider);
    this.player = new Player(stream, settings.size);
    this.solver = new Solver(this.random, this.corpus);
    const { entries } = this.corpus;
    this.context = { random: this.random, donor: () => this.random.pick(entries).recording };
    this.dictionary = new Dictionary(literals);
    this.mutations = [...MUTATIONS, ...this.dictionary.mutations];
  }

  adopt(cases: readonly (readonly number[])[]): void {
    for (const choices of cases) this.replays.push({ choices, isOwn: false });
  }

  next(): Source {
    const { random, player } = this;
    const replayed = this.replays.pop();
    // Random cases find the shallow bugs soonest, so they have a large share until they make up an ordinary run.
    const randomShare = this.randomCases < this.settings.runs ? 0.4 : 0.04;
    if (replayed) this.origin = "replayed";
    else if (this.corpus.entries.length === 0 || random.chance(randomShare)) this.origin = "random";
    else this.origin = random.chance(this.unsolved.length > 0 ? 0.6 : 0.2) ? "experiment" : "mutation";
    this.foreignKey = replayed && !replayed.isOwn ? fingerprint(replayed.choices) : undefined;
    probes.reset(this.origin === "experiment");

    if (replayed) return player.follow(replayed.choices);
    if (this.origin === "experiment") return player.play(this.experiments.next(this.trial).value ?? undefined);
    if (this.origin === "mutation") return player.play(this.mutants.next().value);
    return this.provider.begin(this.fresh, this.randomCases++);
  }

  report(scores: ReadonlyMap<string, number> | undefined): void {
    const { corpus, origin, foreignKey } = this;
    const { source } = this.player;
    if (origin === "random") {
      // Its structure was not kept, so the case has to be run again to be kept.
      if (corpus.judge(probes.reached, scores, this.fresh.length) !== GAIN.none) {
        this.replays.push({ choices: this.fresh.choices(), isOwn: true });
      }
      return;
    }
    if (origin === "experiment") this.trial = { recording: source.recording(), log: probes.log ?? [] };
    if (origin === "mutation" && this.isDrifting && probes.hasReached(this.focus)) this.drifted = source.recording();
    probes.log = undefined;
    const gain = corpus.judge(probes.reached, scores, source.length, foreignKey);
    const entry = gain === GAIN.none ? undefined : corpus.admit(probes.reached, source.recording(), source.choices());
    if (foreignKey !== undefined && foreignKey !== entry?.key && !corpus.has(foreignKey))
      corpus.dropped.push(foreignKey);
    if (!entry) return;
    if (foreignKey !== entry.key) this.found.push(entry);
    if (gain === GAIN.new) enqueue(this.unsolved, entry);
    if (gain >= GAIN.further) enqueue(this.unmutated, entry);
  }

  private *experiment(): Experiment {
    for (;;) {
      const entry = this.unsolved.pop() ?? this.corpus.pick(this.random).entry;
      const { recording, isSolved } = entry;
      entry.isSolved = true;
      const solves = !isSolved || this.random.chance(0.2);
      const steps = solves
        ? this.solver.solve(isSolved ? padded(recording, this.random) : recording)
        : this.mutateAndMend(recording);
      let step = steps.next();
      for (let count = 0; !step.done && count < SOLVING; count++) step = steps.next(yield step.value);
    }
  }

  /** Plain mutants of a case that has a checksum never get past it. */
  private *mutateAndMend(recording: Recording): Experiment {
    const base = yield recording;
    for (let i = 0; i < 16; i++) yield* this.solver.attempt(this.mutant(recording), base);
  }

  private *mutateCorpus(): Generator<Recording | undefined> {
    const { random, unmutated } = this;
    for (;;) {
      let entry = random.chance(0.8) ? unmutated.pop() : undefined;
      while (entry && entry.records === 0) entry = unmutated.pop();
      const picked = entry ? { entry, site: entry.site } : this.corpus.pick(random);
      yield* this.burst(picked.entry, picked.site);
    }
  }

  /**
   * Mutants of one entry. Some bursts drift: they go on from a mutant that still reaches the site, since the step that
   * counts may need another before it that counts for nothing.
   */
  private *burst(entry: Entry, site: number): Generator<Recording | undefined> {
    const { random } = this;
    const drift = entry.spent > BURST && random.chance(0.5) ? 0.3 : 0;
    let { recording } = entry;
    this.focus = site;
    this.dictionary.focus(site);
    for (let spent = 0, count = 0; spent < BURST || count < 8; count++) {
      const cost = recording.values.length + 20;
      spent += cost;
      entry.spent += cost;
      this.isDrifting = random.chance(drift);
      this.drifted = undefined;
      yield this.mutant(recording);
      recording = this.drifted ?? recording;
    }
  }

  private mutant(recording: Recording): Recording | undefined {
    return mutate(recording, this.context, MAX_LENGTH, this.mutations);
  }
}

function enqueue(queue: Entry[], entry: Entry): void {
  if (queue.push(entry) > MAX_WAITING) queue.shift();
}
