/** The global through which instrumented code reaches the probes. */
export const PROBES = "__proptestProbes";

/** What a site watches. `<` stands for `>=` too, and `<=` for `>`: they divide the values in the same place. */
export type Relation = "entry" | "branch" | "===" | "<" | "<=" | "search";

/** One comparison that a case made. A "search" has only the `right` operand: what was looked for. */
export interface Comparison {
  site: Site;
  /** How many the site had made before it in this case. */
  nth: number;
  left: unknown;
  right: unknown;
  holds: boolean;
  /** About `left - right`; NaN if they are no distance apart. */
  gap: number;
}

/** What the current case has done at one place in the code. */
export class Site {
  /** How often its condition was false, and true. */
  misses = 0;
  hits = 0;
  /** How near its operands came to each other, when it was false and when it was true. */
  nearestMiss = Number.POSITIVE_INFINITY;
  nearestHit = Number.POSITIVE_INFINITY;
  /** The most low bits that two unequal integers shared. */
  lowBits = 0;
  /** Sets of 32 bits: the values that were equal, hashed, and how those that were not differed. */
  matches = 0;
  gaps = 0;
  /** Set by the corpus once it has gone both ways. Its operands are then measured only for the log, which saves time. */
  isSettled = false;

  constructor(
    readonly id: number,
    readonly relation: Relation,
  ) {}
}

const LOGGED = { perSite: 80, inAll: 2000 };

/**
 * What instrumented code calls. Each probe returns its operand, and the operator stays where it was. None looks inside
 * an object, so no getter, proxy or `valueOf` can tell that it is there.
 */
export class Probes {
  /** The sites that the current case has reached. */
  readonly reached: Site[] = [];
  /** Collects the current case's comparisons, if they are wanted. */
  log: Comparison[] | undefined = undefined;
  private sites: (Site | undefined)[] = [];
  private readonly lefts: unknown[] = [];

  /** Starts a case. */
  reset(isLogged: boolean): void {
    for (let site = this.reached.pop(); site; site = this.reached.pop()) {
      site.misses = site.hits = site.lowBits = site.matches = site.gaps = 0;
      site.nearestMiss = site.nearestHit = Number.POSITIVE_INFINITY;
    }
    this.log = isLogged ? [] : undefined;
  }

  /** Each bundle numbers its sites from 0. */
  changeBundle(): void {
    this.reset(false);
    this.sites = [];
  }

  hasReached(id: number): boolean {
    const site = this.sites[id];
    return site !== undefined && site.hits + site.misses > 0;
  }

  enter(id: number): void {
    this.reach(id, "entry").hits++;
  }

  branch<T>(id: number, condition: T): T {
    const site = this.reach(id, "branch");
    if (condition) site.hits++;
    else site.misses++;
    return condition;
  }

  left<T>(id: number, value: T): T {
    while (this.lefts.length < id) this.lefts.push(undefined);
    this.lefts[id] = value;
    return value;
  }

  /** The cases of a `switch` share the left operand of `leftId`. */
  equal<T>(id: number, right: T, leftId = id): T {
    this.equalTo(id, this.lefts[leftId], right);
    return right;
  }

  less<T>(id: number, right: T): T {
    this.lessTo(id, this.lefts[id], right);
    return right;
  }

  atMost<T>(id: number, right: T): T {
    this.atMostTo(id, this.lefts[id], right);
    return right;
  }

  /** A literal can be written twice, so these three take both operands in one call. */
  equalTo<T>(id: number, left: T, right: unknown): T {
    const site = this.reach(id, "===");
    if (left === right) {
      site.matches |= 1 << hashOf(right);
      this.compared(site, left, right, true, 0);
    } else if (site.isSettled && this.log === undefined) site.misses++;
    else this.differed(site, left, right);
    return left;
  }

  lessTo<T>(id: number, left: T, right: unknown): T {
    const gap = gapBetween(left, right);
    this.compared(this.reach(id, "<"), left, right, gap < 0, gap);
    return left;
  }

  atMostTo<T>(id: number, left: T, right: unknown): T {
    const gap = gapBetween(left, right);
    this.compared(this.reach(id, "<="), left, right, gap <= 0, gap);
    return left;
  }

  search<T>(id: number, needle: T): T {
    if (this.log) this.compared(this.reach(id, "search"), undefined, needle, false, Number.NaN);
    return needle;
  }

  private differed(site: Site, left: unknown, right: unknown): void {
    const gap = gapBetween(left, right);
    if (typeof left === "number" && typeof right === "number") {
      if (gap >= -16 && gap < 16) site.gaps |= 1 << (gap + 16);
      const differing = left ^ right;
      if (gap > 255 || gap < -255) site.lowBits = Math.max(site.lowBits, 31 - Math.clz32(differing & -differing));
    } else if (Number.isNaN(gap) && typeof left !== typeof right)
      site.gaps |= left === undefined ? 0 : left === null ? 1 : 2;
    this.compared(site, left, right, false, gap);
  }

  private compared(site: Site, left: unknown, right: unknown, holds: boolean, gap: number): void {
    if (!site.isSettled || this.log !== undefined) this.measure(site, left, right, holds, gap);
    if (holds) site.hits++;
    else site.misses++;
  }

  private measure(site: Site, left: unknown, right: unknown, holds: boolean, gap: number): void {
    const nth = site.hits + site.misses;
    const distance = gap < 0 ? -gap : gap;
    const isNearest = distance < (holds ? site.nearestHit : site.nearestMiss);
    if (isNearest && holds) site.nearestHit = distance;
    else if (isNearest) site.nearestMiss = distance;
    const { log } = this;
    if (log && (nth === 0 || (log.length < LOGGED.inAll && (nth < LOGGED.perSite || isNearest)))) {
      log[log.length] = { site, nth, left, right, holds, gap };
    }
  }

  private reach(id: number, relation: Relation): Site {
    const site = this.sites[id] ?? this.add(id, relation);
    if (site.hits + site.misses === 0) this.reached[this.reached.length] = site;
    return site;
  }

  private add(id: number, relation: Relation): Site {
    // An array with a long gap in it would become a slow dictionary.
    while (this.sites.length < id) this.sites.push(undefined);
    const site = new Site(id, relation);
    this.sites[id] = site;
    return site;
  }
}

/** A character that is still wrong outweighs any difference between two characters. */
const PER_CHARACTER = 2 ** 17;

function gapBetween(left: unknown, right: unknown): number {
  // Apart from the rest, so that V8 inlines it.
  return typeof left === "number" && typeof right === "number" ? left - right : gapBetweenOthers(left, right);
}

function gapBetweenOthers(left: unknown, right: unknown): number {
  if (typeof left === "string" && typeof right === "string") {
    const shared = Math.min(left.length, right.length, 256);
    let at = 0;
    while (at < shared && left.charCodeAt(at) === right.charCodeAt(at)) at++;
    if (at === shared) return (left.length - right.length) * PER_CHARACTER;
    const difference = left.charCodeAt(at) - right.charCodeAt(at);
    return difference + Math.sign(difference) * (Math.max(left.length, right.length) - at - 1) * PER_CHARACTER;
  }
  if (typeof left === "bigint" && typeof right === "bigint") return Number(left - right);
  return isNumeric(left) && isNumeric(right) ? Number(left) - Number(right) : Number.NaN;
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint";
}

function hashOf(value: unknown): number {
  if (typeof value === "number") return value & 31;
  return typeof value === "string" ? (value.charCodeAt(0) + 7 * (value.length - 1)) & 31 : 0;
}

/** Those of this thread. */
export const probes: Probes = new Probes();

/** Makes ready for an instrumented bundle to be loaded. */
export function installProbes(): void {
  if (!(PROBES in globalThis)) Object.defineProperty(globalThis, PROBES, { value: probes });
  probes.changeBundle();
}
