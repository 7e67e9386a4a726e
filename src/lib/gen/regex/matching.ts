import { UsageError } from "../../base/usage.js";
import { textOf } from "../../choice/alphabet.js";
import { Discard } from "../../choice/discard.js";
import type { Lengths } from "../../choice/domain.js";
import { Random } from "../../choice/random.js";
import { MAX_CHOICES, type Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import { tagOf } from "../../value/tag.js";
import { BOUNDS, type Bounds, checkOptions, invalid, lengthsOf } from "../arguments.js";
import { Gen } from "../gen.js";
import { LAST_CODE } from "./charset.js";
import { isPossible } from "./nodes.js";
import { compile, type Pattern } from "./pattern.js";
import { Sketch } from "./sketch.js";
import { type Effort, type Tester, testerOf } from "./tester.js";
import { Walk } from "./walk.js";

const MATCHING = new Traits();

/** How many sketches are made before a pattern is refused, and how many characters they may hold together. */
const FIRST_SEARCH = { sketches: 3000, characters: 500_000 };
const LATER_SEARCH = { sketches: 100, characters: 20_000 };

/**
 * A string for which `pattern.test` is true. Where the pattern has no `^` or `$`, other text may surround the
 * match. `min` and `max` bound the length, as in `gen.string`. Shrinks towards few repeats and first alternatives.
 */
export function stringMatching(pattern: RegExp, bounds: Bounds = {}): Gen<string> {
  return matching("gen.stringMatching", pattern, bounds, LAST_CODE);
}

/** Bytes that match `pattern` when each is read as one character, `\x00` to `\xff`. See `gen.stringMatching`. */
export function bytesMatching(pattern: RegExp, bounds: Bounds = {}): Gen<Uint8Array<ArrayBuffer>> {
  const strings = matching("gen.bytesMatching", pattern, bounds, 0xff);
  return strings.map((text) => Uint8Array.from(text, (char) => char.charCodeAt(0)));
}

function matching(name: string, expression: RegExp, bounds: Bounds, lastCode: number): Gen<string> {
  if (tagOf(expression) !== "RegExp") {
    throw invalid(name, "the pattern", "a RegExp", expression);
  }
  checkOptions(name, bounds, BOUNDS);
  const matches = new Matches(expression, compile(expression, lastCode), lengthsOf(name, bounds));
  const obstacle = matches.findObstacle(lastCode === LAST_CODE ? "character" : "byte");
  if (obstacle) throw new UsageError(`${name} cannot satisfy ${expression}: ${obstacle}.`);
  const rejection = new Discard("limit", `${name}(${expression})`, new Error());
  return new Gen(MATCHING, matches.size, (source) => matches.draw(source, rejection));
}

/** The strings that match one pattern within bounds. */
class Matches {
  private readonly test?: Tester;
  private readonly least: number;
  private readonly most: number;
  private maxUnits: number;

  constructor(
    expression: RegExp,
    private readonly pattern: Pattern,
    private readonly bounds: Lengths,
  ) {
    // A pattern without doubts matches by construction.
    if (pattern.doubts.length > 0) this.test = testerOf(expression, pattern);
    this.least = Math.max(bounds.min, pattern.lengths.min);
    this.most = Math.min(bounds.max, pattern.lengths.max);
    this.maxUnits = bounds.max;
  }

  get size(): number {
    const { root, isPartial } = this.pattern;
    // No proof may rest on a part of the matches.
    if (isPartial || (this.most === Number.POSITIVE_INFINITY && root.size === this.most))
      return Number.POSITIVE_INFINITY;
    return this.least > root.shortest || this.most < root.longest ? Number.NaN : root.size;
  }

  /** The source has the first try, with all its biases. If that misses, a search proposes the next. */
  draw(source: Source, rejection: Discard): string {
    const start = source.length;
    for (let attempt = 1; ; attempt++) {
      const walk = new Walk(source);
      walk.add(this.pattern.root, this.least, this.most);
      const text = textOf(walk.codes);
      const isMatch = this.accepts(text, attempt === 1 ? "quick" : "thorough");
      if (isMatch) return text;
      if (!source.retry(start, attempt)) {
        // Another string is cheaper than a long test, but a saved case or a proof cannot have another.
        if (isMatch === undefined && this.accepts(text, "thorough")) return text;
        throw rejection;
      }
      source.steer((random) => this.search(random, LATER_SEARCH));
    }
  }

  /** Why no string can be made, if none can. */
  findObstacle(unit: string): string | undefined {
    const { root, lengths, empties, doubts } = this.pattern;
    if (!isPossible(root)) return `${empties[0]} matches no ${unit}`;
    if (lengths.min > MAX_CHOICES) return `its shortest match has more than 10,000,000 ${unit}s`;
    if (lengths.min > this.most) return `its shortest match has length ${lengths.min}, above max (${this.most})`;
    if (lengths.max < this.least) return `its longest match has length ${lengths.max}, below min (${this.least})`;
    const faults = new Map<string, number>();
    const blame = (fault: string): unknown => faults.set(fault, (faults.get(fault) ?? 0) + 1);
    if (this.search(new Random("first match"), FIRST_SEARCH, blame)) return undefined;
    if (this.maxUnits < Number.POSITIVE_INFINITY) {
      // Where only astral characters can match, `max` counts characters alone.
      this.maxUnits = Number.POSITIVE_INFINITY;
      if (this.search(new Random("first match"), FIRST_SEARCH)) return undefined;
    }
    const { min, max } = this.bounds;
    const within = min > 0 || max < Number.POSITIVE_INFINITY ? ` with a length from ${min} to ${max}` : "";
    const culprit = [...faults].sort((a, b) => b[1] - a[1])[0]?.[0] ?? [...new Set(doubts)].join(" and ");
    return culprit ? `found no match${within} that meets ${culprit}` : `found no match${within}`;
  }

  private search(random: Random, limit: typeof FIRST_SEARCH, blame?: (fault: string) => void): number[] | undefined {
    for (let attempt = 0, characters = 0; attempt < limit.sketches && characters < limit.characters; attempt++) {
      const sketch = new Sketch(random, attempt);
      sketch.add(this.pattern.root, this.least, this.most);
      characters += sketch.codes.length;
      const unmet = sketch.settle(this.maxUnits);
      if (unmet) blame?.(unmet.name);
      // The sketch does not know what other look-arounds have captured, so it may be wrong to object.
      if ((!unmet || this.pattern.hasHiddenGroups) && this.accepts(textOf(sketch.codes), "thorough"))
        return sketch.choices();
    }
    return undefined;
  }

  private accepts(text: string, effort: Effort): boolean | undefined {
    const { min, max } = this.bounds;
    if (text.length > this.maxUnits) return false;
    if (text.length < 2 * min || text.length > max) {
      const count = [...text].length;
      if (count < min || count > max) return false;
    }
    return this.test === undefined || this.test(text, effort);
  }
}
