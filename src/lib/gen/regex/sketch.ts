import { type Domain, IntegerRange, type Lengths } from "../../choice/domain.js";
import type { Provider } from "../../choice/provider.js";
import type { Random } from "../../choice/random.js";
import { Source } from "../../choice/source.js";
import { type CharSet, complement, contains, intersect, LAST_CODE, sizeOf } from "./charset.js";
import type { Char, Look, Reference } from "./nodes.js";
import { type Cell, type Demand, Overlay } from "./overlay.js";
import { Walk } from "./walk.js";

const PRINTABLE: CharSet = [[0x20, 0x7e]];
const ANY_CODE = new IntegerRange(0, LAST_CODE);
const ONE_UNIT: CharSet = [[0, 0xffff]];
/** A class larger than this is a wildcard, and seldom what a negative look-around is about. */
const WILDCARD_SIZE = 60_000;

/** Random choices for the shape of a string. */
class ShapeProvider implements Provider {
  /** Some shapes keep to one choice wherever it recurs, since the others may be what cannot be met. */
  private readonly earlier?: Map<unknown, number>;
  private readonly reach: number;

  constructor(
    private readonly random: Random,
    attempt: number,
  ) {
    if (random.chance(attempt / (attempt + 8))) this.earlier = new Map();
    // Short shapes come first, but a look-around may need much room.
    this.reach = random.between(1, 12 + (random.chance(0.25) ? Math.floor((attempt % 100) ** 2 / 10) : 0));
  }

  choose(domain: Domain): number {
    const rank = this.random.below(domain.size);
    return domain.kind === "branch" ? this.consistent(domain, rank) : domain.at(rank);
  }

  planLength({ min, max }: Lengths): number {
    const length = this.random.chance(0.2) ? min : this.random.between(min, Math.min(max, min + this.reach));
    return max - min === 1 ? min + this.consistent("optional", length - min) : length;
  }

  more(_domain: Domain, count: number, planned: number): number {
    return count < planned ? 1 : 0;
  }

  private consistent(place: unknown, fresh: number): number {
    const known = this.earlier?.get(place);
    if (known === undefined) this.earlier?.set(place, fresh);
    return known === undefined || this.random.chance(0.1) ? fresh : known;
  }
}

/** One try at a string that meets its assertions: a random shape first, and then characters to suit. */
export class Sketch extends Walk {
  private readonly cells: Cell[] = [];
  private readonly demands: Demand[] = [];
  /** The cell that each choice of a character stands for, by the choice's position. */
  private readonly chosen = new Map<number, Cell>();

  constructor(
    private readonly random: Random,
    attempt: number,
  ) {
    super(new Source(new ShapeProvider(random, attempt)));
  }

  /** Changes characters until the assertions hold, within `maxUnits` of UTF-16. Returns one that would not hold. */
  settle(maxUnits: number): Look | undefined {
    const { cells, random } = this;
    const negatives: Demand[] = [];
    for (const demand of this.demands) {
      const overlay = new Overlay(cells, random, true);
      if (!overlay.holds(demand)) return demand.look;
      negatives.push(...overlay.deferred);
    }
    let spareUnits = maxUnits - cells.length - cells.filter(({ set }) => set[0][0] > 0xffff).length;
    for (const cell of cells) {
      if (!contains(cell.set, cell.code)) cell.code = pickFrom(cell.set, random);
      if (cell.set[0][0] > 0xffff) continue;
      if (spareUnits <= 0 || (cell.code > 0xffff && spareUnits-- <= 0)) this.narrow(cell, ONE_UNIT);
    }
    const unmet = this.spoilAll(negatives);
    for (const [at, cell] of cells.entries()) this.codes[at] = cell.code;
    return unmet;
  }

  /** The choices from which a plain walk makes the same string. */
  choices(): number[] {
    return this.source.choices().map((choice, position) => this.chosen.get(position)?.code ?? choice);
  }

  protected override char(node: Char): void {
    this.place({ set: node.drawn, code: pickFrom(node.drawn, this.random) }, node.size > 1);
  }

  protected override copy(at: number, { variants }: Reference): void {
    this.place(this.cells[at], variants !== undefined);
  }

  protected override look(look: Look): void {
    this.demands.push({ look, at: this.codes.length, captures: this.captures });
  }

  private place(cell: Cell, isChoice: boolean): void {
    this.cells.push(cell);
    this.codes.push(cell.code);
    if (!isChoice) return;
    this.chosen.set(this.source.length, cell);
    this.source.record(ANY_CODE, cell.code);
  }

  /** Spoiling one match can make another, so this goes round until all is quiet. */
  private spoilAll(negatives: readonly Demand[]): Look | undefined {
    for (let repairs = 0, before = -1; before < repairs; ) {
      before = repairs;
      for (const demand of negatives) {
        for (let found = this.find(demand); found; found = this.find(demand)) {
          if (repairs++ > 20 + 2 * this.cells.length || !this.spoil(found)) return demand.look;
        }
      }
    }
    return undefined;
  }

  private find(demand: Demand): Overlay | undefined {
    const overlay = new Overlay(this.cells, this.random, false);
    return overlay.matches(demand) ? overlay : undefined;
  }

  /** Changes one of the characters that a forbidden match rests on. */
  private spoil({ steps }: Overlay): boolean {
    const specific = steps.filter(({ set }) => sizeOf(set) < WILDCARD_SIZE);
    for (const suspects of [specific, steps]) {
      const first = this.random.below(suspects.length);
      for (let i = 0; i < suspects.length; i++) {
        const { cell, set } = suspects[(first + i) % suspects.length];
        if (this.narrow(cell, complement(set))) return true;
      }
    }
    return false;
  }

  private narrow(cell: Cell, allowed: CharSet): boolean {
    const set = intersect(cell.set, allowed);
    if (set.length === 0) return false;
    cell.set = set;
    if (!contains(set, cell.code)) cell.code = pickFrom(set, this.random);
    return true;
  }
}

function pickFrom(set: CharSet, random: Random): number {
  const printable = random.chance(0.85) ? intersect(set, PRINTABLE) : [];
  const ranges = printable.length > 0 ? printable : set;
  let rank = random.below(sizeOf(ranges));
  for (const [first, last] of ranges) {
    if (rank <= last - first) return first + rank;
    rank -= last - first + 1;
  }
  return ranges[0][0];
}
