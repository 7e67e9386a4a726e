import { Random } from "../choice/random.js";
import type { Source } from "../choice/source.js";
import { RandomSource } from "../random/provider.js";
import { Corpus, type Entry, GAIN, keyOf } from "./corpus.js";
import { Dictionary, type Literal } from "./dictionary.js";
import { MUTATIONS, type Mutation, type MutationContext, mutate } from "./mutate.js";
import { Player } from "./player.js";
import { probes } from "./probes.js";
import { type Experiment, Solver, type Trial } from "./solver.js";
import { BLANK, type Tape } from "./tape.js";
import { padded } from "./words.js";

const MAX_TAPE = 20_000;
/** How many cases the solver may spend on one entry before it looks for a newer one. */
const SOLVING = 1200;
const MAX_WAITING = 200;
/** About how many marks are played in one burst of mutations, so that short cases get more of them. */
const BURST = 3000;

/** Chooses the cases of a fuzz run on one worker. Call `next`, run the case, and call `report`. */
export class Fuzzer {
  readonly corpus = new Corpus();
  /** The cases that were found here and kept, for whoever keeps a copy to take. */
  readonly found: Entry[] = [];
  private readonly random: Random;
  private readonly fresh: RandomSource;
  private readonly player: Player;
  private readonly solver: Solver;
  private readonly dictionary: Dictionary;
  private readonly context: MutationContext;
  private readonly mutations: readonly Mutation[];
  /** Cases from other workers and earlier runs, and random ones whose tapes are wanted. The last goes first. */
  private readonly replays: { choices: readonly number[]; isOwn: boolean }[] = [];
  /** The newest entries, which have yet to be solved and to be mutated. The last goes first. */
  private readonly unsolved: Entry[] = [];
  private readonly unmutated: Entry[] = [];
  private readonly experiments = this.experiment();
  private readonly mutants = this.mutateCorpus();
  private trial: Trial = { tape: BLANK, log: [] };
  /** The site that a burst is working at, and whether it wants the tape of the current case if that reaches it. */
  private focus = 0;
  private isDrifting = false;
  private drifted: Tape | undefined = undefined;
  private randomCases = 0;
  private origin: "replayed" | "random" | "experiment" | "mutation" = "random";
  /** The key of the current case, if it came from elsewhere. */
  private foreignKey: number | undefined = undefined;

  constructor(
    stream: string,
    private readonly settings: { size: number; runs: number },
    literals: readonly Literal[],
  ) {
    this.random = new Random(`${stream}\nfuzz`);
    this.fresh = new RandomSource(stream, settings.size, true);
    this.player = new Player(stream, settings.size);
    this.solver = new Solver(this.random, this.corpus);
    const { entries } = this.corpus;
    this.context = { random: this.random, donor: () => this.random.pick(entries).tape };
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
    this.foreignKey = replayed && !replayed.isOwn ? keyOf(replayed.choices) : undefined;
    probes.reset(this.origin === "experiment");

    if (replayed) return player.follow(replayed.choices);
    if (this.origin === "experiment") return player.play(this.experiments.next(this.trial).value as Tape);
    if (this.origin === "mutation") return player.play(this.mutants.next().value as Tape);
    this.fresh.begin(this.randomCases++, 0);
    return this.fresh;
  }

  report(scores: ReadonlyMap<string, number> | undefined): void {
    const { corpus, player, origin, foreignKey } = this;
    if (origin === "random") {
      // A random source keeps no tape, so the case has to be run again to be kept.
      if (corpus.judge(probes.reached, scores, this.fresh.length) !== GAIN.none) {
        this.replays.push({ choices: this.fresh.choices(), isOwn: true });
      }
      return;
    }
    if (origin === "experiment") this.trial = { tape: player.recording(), log: probes.log ?? [] };
    if (origin === "mutation" && this.isDrifting && probes.hasReached(this.focus)) this.drifted = player.recording();
    probes.log = undefined;
    const gain = corpus.judge(probes.reached, scores, player.length, foreignKey);
    const entry = gain === GAIN.none ? undefined : corpus.admit(probes.reached, player.recording(), player.choices());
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
      const { tape, isSolved } = entry;
      entry.isSolved = true;
      const solves = !isSolved || this.random.chance(0.2);
      const steps = solves ? this.solver.solve(isSolved ? padded(tape, this.random) : tape) : this.mutateAndMend(tape);
      let step = steps.next();
      for (let count = 0; !step.done && count < SOLVING; count++) step = steps.next(yield step.value);
    }
  }

  /** Plain mutants of a case that has a checksum never get past it. */
  private *mutateAndMend(tape: Tape): Experiment {
    const base = yield tape;
    for (let i = 0; i < 16; i++) yield* this.solver.attempt(this.mutant(tape), base);
  }

  private *mutateCorpus(): Generator<Tape> {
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
  private *burst(entry: Entry, site: number): Generator<Tape> {
    const { random } = this;
    const drift = entry.spent > BURST && random.chance(0.5) ? 0.3 : 0;
    let { tape } = entry;
    this.focus = site;
    this.dictionary.focus(site);
    for (let spent = 0, count = 0; spent < BURST || count < 8; count++) {
      const cost = tape.length + 20;
      spent += cost;
      entry.spent += cost;
      this.isDrifting = random.chance(drift);
      this.drifted = undefined;
      yield this.mutant(tape);
      tape = this.drifted ?? tape;
    }
  }

  private mutant(tape: Tape): Tape {
    return mutate(tape, this.context, MAX_TAPE, this.mutations);
  }
}

function enqueue(queue: Entry[], entry: Entry): void {
  if (queue.push(entry) > MAX_WAITING) queue.shift();
}
