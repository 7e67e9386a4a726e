import type { Random } from "../choice/random.js";
import type { Recording } from "../choice/recording.js";
import { fingerprint } from "../value/hash.js";
import type { Site } from "./probes.js";

/** A case that is kept because it is the best at something. */
export interface Entry {
  readonly recording: Recording;
  readonly choices: readonly number[];
  readonly key: number;
  /** How many records it holds. With none, it leaves the corpus. */
  records: number;
  /** How much work has gone into it, or into the longer cases that it replaced. */
  spent: number;
  isSolved: boolean;
  /** The site at which it got furthest beyond the others. */
  site: number;
}

/** What all the cases so far have done at one site. */
class SiteRecord {
  /** For each thing that can be done there, the best score and the shortest case that has it. */
  readonly scores: number[] = new Array(SLOTS).fill(Number.NEGATIVE_INFINITY);
  readonly holders: (Entry | undefined)[] = new Array(SLOTS).fill(undefined);
  hasMissed = false;
  hasHit = false;
  /** How many cases have been aimed at it since it last gave way, and how often it was chosen for mutation. */
  tries = 0;
  picks = 0;
  readonly isComparison: boolean;

  constructor(readonly site: Pick<Site, "id" | "relation">) {
    this.isComparison = site.relation !== "branch" && site.relation !== "entry";
  }

  /** Whether the current case took its condition a way that none did before. */
  isNew({ hits, misses }: Site): boolean {
    return (hits > 0 && !this.hasHit) || (misses > 0 && !this.hasMissed);
  }

  /** Whether its condition has only ever gone one way. */
  get isOpen(): boolean {
    return this.hasMissed !== this.hasHit && this.site.relation !== "entry";
  }
}

/** How much a case adds: it is shorter than an equal, it gets a little further, or it gets somewhere new. */
export const GAIN = { none: 0, shorter: 1, further: 2, new: 3 } as const;

// A site has a slot for each order of magnitude of how often it went each way. A comparison has these others too.
const BUCKETS = 10;
const [NEAREST_MISS, NEAREST_HIT, HITS, LOW_BITS, MATCHES, GAPS, SLOTS] = [20, 21, 22, 23, 24, 56, 88];
/** More equal pairs than this are just a longer loop. */
const MOST_HITS = 80;
const MAX_ENTRIES = 4000;
const FAR = -Number.MAX_VALUE;

/** The cases that hold a record: for reaching a branch, for coming near to turning a comparison, or for a score. */
export class Corpus {
  readonly entries: Entry[] = [];
  /** The keys of the cases that have left, for whoever keeps a copy to take. */
  readonly dropped: number[] = [];
  /** The ways through branches that were newly taken, likewise. */
  readonly branches: number[] = [];
  private readonly bySite: (SiteRecord | undefined)[] = [];
  private readonly targets = new Map<string, SiteRecord>();
  private open: SiteRecord[] = [];
  /** The records that the case being judged would take. */
  private readonly claims: { record: SiteRecord; slot: number; score: number }[] = [];
  private gain: number = GAIN.none;
  private gainedAt = 0;
  private length = 0;
  private key = Number.POSITIVE_INFINITY;

  /**
   * Says what a case of `length` choices would add. A case from elsewhere has a `key`, which settles ties in the same
   * way for every worker.
   */
  judge(
    sites: readonly Site[],
    scores: ReadonlyMap<string, number> | undefined,
    length: number,
    key = Number.POSITIVE_INFINITY,
  ): number {
    if (this.claims.length > 0) this.claims.length = 0;
    this.gain = GAIN.none;
    this.length = length;
    this.key = key;
    for (let i = 0; i < sites.length; i++) {
      const site = sites[i];
      if (site.relation === "search") continue;
      const record = this.recordOf(site);
      if (record.isNew(site)) this.gained(GAIN.new, site.id);
      if (record.isComparison) this.judgeComparison(record, site);
      if (site.misses > 0) this.claim(record, bucketOf(site.misses), 0, GAIN.further);
      if (site.hits > 0) this.claim(record, BUCKETS + bucketOf(site.hits), 0, GAIN.further);
    }
    if (scores)
      for (const [label, score] of scores) this.claim(this.targetOf(label), NEAREST_MISS, score, GAIN.further);
    return this.gain;
  }

  /** Gives the case that was last judged its records. */
  admit(sites: readonly Site[], recording: Recording, choices: readonly number[]): Entry {
    if (this.gain === GAIN.new) for (const site of sites) if (site.relation !== "search") this.widen(site);
    const records = this.claims.length;
    const entry: Entry = {
      recording,
      choices,
      key: fingerprint(choices),
      records,
      spent: 0,
      isSolved: false,
      site: this.gainedAt,
    };
    for (const { record, slot, score } of this.claims) {
      const holder = record.holders[slot];
      if (score > record.scores[slot]) record.tries = 0;
      record.scores[slot] = score;
      record.holders[slot] = entry;
      if (holder && this.gain === GAIN.shorter) entry.spent = Math.max(entry.spent, holder.spent);
      if (holder && --holder.records === 0) this.remove(holder, entry);
    }
    this.entries.push(entry);
    if (this.entries.length > MAX_ENTRIES) this.remove(this.entries.reduce((a, b) => (worth(b) < worth(a) ? b : a)));
    return entry;
  }

  has(key: number): boolean {
    return this.entries.some((entry) => entry.key === key);
  }

  recordOf(site: Site): SiteRecord {
    const known = this.bySite[site.id];
    if (known) return known;
    while (this.bySite.length < site.id) this.bySite.push(undefined);
    const record = new SiteRecord(site);
    this.bySite[site.id] = record;
    return record;
  }

  /**
   * A case to work on, and the site to work at: one whose condition has yet to go the other way, or any that has had
   * little work. The corpus must not be empty.
   */
  pick(random: Random): { entry: Entry; site: number } {
    const { entries, open } = this;
    if (open.length > 0 && random.chance(0.6)) {
      const record = leastOf(random, open, ({ picks }) => picks);
      const site = record.site.id;
      record.picks++;
      const nearest = record.holders[record.hasHit ? NEAREST_HIT : NEAREST_MISS];
      if (nearest && record.isComparison && random.chance(0.5)) return { entry: nearest, site };
      const holders = record.holders.filter((holder) => holder !== undefined);
      if (holders.length > 0) return { entry: leastOf(random, holders, ({ spent }) => spent), site };
    }
    const entry = leastOf(random, entries, ({ spent }) => spent);
    return { entry, site: entry.site };
  }

  private judgeComparison(record: SiteRecord, site: Site): void {
    const { isOpen } = record;
    site.isSettled = record.hasHit && record.hasMissed;
    const nearer = isOpen ? GAIN.further : GAIN.shorter;
    if (site.misses > 0) this.claim(record, NEAREST_MISS, Math.max(FAR, -site.nearestMiss), nearer);
    if (site.hits > 0) this.claim(record, NEAREST_HIT, Math.max(FAR, -site.nearestHit), nearer);
    if (site.relation !== "===") return;
    // One comparison often checks many things, such as each byte of a header. A long leap is only a longer loop.
    const isStep = site.misses <= 1 && site.hits <= Math.max(0, record.scores[HITS]) + 4;
    if (site.hits > 0) this.claim(record, HITS, Math.min(site.hits, MOST_HITS), isStep ? GAIN.new : GAIN.further);
    this.claimEach(record, MATCHES, site.matches);
    if (!isOpen || site.hits > 0) return;
    if (site.lowBits > 0) this.claim(record, LOW_BITS, site.lowBits, GAIN.further);
    // The way to a state may lead through states that are further from it.
    this.claimEach(record, GAPS, site.gaps);
  }

  private claimEach(record: SiteRecord, first: number, set: number): void {
    for (let rest = set; rest !== 0; rest &= rest - 1) {
      this.claim(record, first + 31 - Math.clz32(rest & -rest), 0, GAIN.further);
    }
  }

  private claim(record: SiteRecord, slot: number, score: number, gain: number): void {
    const best = record.scores[slot];
    if (score < best) return;
    if (score === best) {
      const { choices, key } = record.holders[slot] as Entry;
      if (choices.length < this.length || (choices.length === this.length && key <= this.key)) return;
    } else if (gain > GAIN.shorter) record.picks >>= 1;
    this.claims.push({ record, slot, score });
    this.gained(score === best ? GAIN.shorter : gain, record.site.id);
  }

  private gained(gain: number, site: number): void {
    if (gain >= this.gain) [this.gain, this.gainedAt] = [gain, site];
  }

  /** Notes the ways that a condition has gone. */
  private widen(site: Site): void {
    const { id, hits, misses } = site;
    const record = this.recordOf(site);
    if (!record.isNew(site)) return;
    if (hits > 0 && !record.hasHit) this.branches.push(2 * id + 1);
    if (misses > 0 && !record.hasMissed) this.branches.push(2 * id);
    const wasOpen = record.isOpen;
    record.hasHit ||= hits > 0;
    record.hasMissed ||= misses > 0;
    if (record.isOpen) this.open.push(record);
    else if (wasOpen) this.open = this.open.filter((each) => each !== record);
  }

  private targetOf(label: string): SiteRecord {
    let record = this.targets.get(label);
    if (!record) {
      record = new SiteRecord({ id: -1, relation: "===" });
      this.targets.set(label, record);
      this.open.push(record);
    }
    return record;
  }

  private remove(entry: Entry, successor?: Entry): void {
    const index = this.entries.lastIndexOf(entry);
    if (index < 0) return;
    this.entries.splice(index, 1);
    // Code that keeps state can make one case beat itself.
    if (entry.key !== successor?.key) this.dropped.push(entry.key);
  }
}

/** 1, 2, 3 and 4 have a bucket each, and then each power of two has. */
function bucketOf(count: number): number {
  return count <= 4 ? count - 1 : Math.min(33 - Math.clz32(count - 1), BUCKETS - 1);
}

function worth({ records, spent }: Entry): number {
  return records / (1 + spent);
}

/** The one of a few, taken at random, for which `measure` is least. */
function leastOf<T>(random: Random, values: readonly T[], measure: (value: T) => number): T {
  let best = random.pick(values);
  for (let i = 0; i < 3; i++) {
    const other = random.pick(values);
    if (measure(other) < measure(best)) best = other;
  }
  return best;
}
