import type { Bias, Domain } from "./domain.js";

const view = new DataView(new ArrayBuffer(8));

/** A float's place on the number line: neighbouring floats differ by one, and -0 lies just below 0. */
export function ordinalOf(value: number, bits: 32 | 64): bigint {
  if (bits === 32) view.setFloat32(0, Math.abs(value));
  else view.setFloat64(0, Math.abs(value));
  const magnitude = bits === 32 ? BigInt(view.getUint32(0)) : view.getBigUint64(0);
  return isNegative(value) ? -magnitude - 1n : magnitude;
}

export function floatAt(ordinal: bigint, bits: 32 | 64): number {
  if (ordinal < 0n) return -floatAt(-ordinal - 1n, bits);
  if (bits === 32) view.setUint32(0, Number(ordinal));
  else view.setBigUint64(0, ordinal);
  return bits === 32 ? view.getFloat32(0) : view.getFloat64(0);
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** `a < b`, with -0 below 0. */
export function isBelow(a: number, b: number): boolean {
  return a < b || (a === 0 && b === 0 && isNegative(a) && !isNegative(b));
}

/** Safe integers are simplest, then numbers by how many digits they print, then the infinities, then NaN. */
function complexity(value: number): number {
  if (Number.isSafeInteger(value)) return 0;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 1001 : 1000;
  const [digits, exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
  return digits.length + Math.min(Math.abs(Number(exponent)), 400) / 1000;
}

/** The floats from `min` to `max`, both of which fit `bits`, and NaN if allowed. */
export class FloatRange implements Domain {
  readonly kind = "float";
  private count = 0;
  private simplest: number | undefined;

  constructor(
    readonly min: number,
    readonly max: number,
    readonly nan: boolean,
    readonly bits: 32 | 64,
    readonly bias?: Bias,
  ) {}

  get size(): number {
    this.count ||= Number(ordinalOf(this.max, this.bits) - ordinalOf(this.min, this.bits) + (this.nan ? 2n : 1n));
    return this.count;
  }

  has(value: number): boolean {
    if (Number.isNaN(value)) return this.nan;
    return !isBelow(value, this.min) && !isBelow(this.max, value) && (this.bits === 64 || Math.fround(value) === value);
  }

  /** Ranks start at the simplest value, climb to `max`, wrap round to `min` and end with NaN. */
  at(rank: number): number {
    this.simplest ??= this.findSimplest();
    if (rank === 0) return this.simplest;
    const [first, start, last] = [this.min, this.simplest, this.max].map((value) => ordinalOf(value, this.bits));
    const count = last - first + 1n;
    return rank >= count ? Number.NaN : floatAt(first + ((start - first + BigInt(rank)) % count), this.bits);
  }

  fit(value: number): number {
    // Arithmetic gives NaNs with other bits, which a body can see through a typed array and a token does not keep.
    if (Number.isNaN(value)) return this.nan ? Number.NaN : this.at(0);
    const rounded = this.bits === 32 ? Math.fround(value) : value;
    return isBelow(rounded, this.min) ? this.min : isBelow(this.max, rounded) ? this.max : rounded;
  }

  compare(a: number, b: number): number {
    return complexity(a) - complexity(b) || Math.abs(a) - Math.abs(b) || +isNegative(a) - +isNegative(b);
  }

  /** The value nearest to zero among those with the fewest decimal places. */
  private findSimplest(): number {
    const nearest = this.fit(0);
    // Hardly any decimal fraction fits 32 bits, so there the places are binary ones.
    for (let scale = 1; scale <= 1e17; scale *= this.bits === 32 ? 2 : 10) {
      const rounded = (Math.sign(nearest) * Math.ceil(Math.abs(nearest) * scale)) / scale;
      if (this.has(rounded)) return rounded;
    }
    return nearest;
  }
}
