const { imul } = Math;

/** A count that goes up by this meets every 32-bit number, and changes many bits at each step. */
export const GOLDEN_STEP = 0x9e3779b9 | 0;

/** Scrambles 32 bits, so that neighbouring inputs give unrelated outputs. */
export function mix(bits: number): number {
  let x = imul(bits ^ (bits >>> 16), 0x85ebca6b);
  x = imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** 32 bits that depend on all of `text`; each `salt` gives another function. Tokens hold these, so it cannot change. */
export function hash(text: string, salt = 0): number {
  let state = mix(salt + 0x9e3779b9);
  for (let i = 0; i < text.length; i++) state = mix(state ^ text.charCodeAt(i)) + salt;
  return mix(state ^ text.length);
}

/** A short name for `text`, in lower-case letters and digits: seven characters for each 32 bits. */
export function digest(text: string, words = 1): string {
  return Array.from({ length: words }, (_, salt) => (hash(text, salt) >>> 0).toString(36).padStart(7, "0")).join("");
}

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

/** 53 bits that stand for some numbers. */
export function fingerprint(numbers: ArrayLike<number>, start = 0, end = numbers.length): number {
  let a = 0x243f6a88;
  let b = 0x13198a2e;
  for (let i = start; i < end; i++) {
    float[0] = Number.isNaN(numbers[i]) ? Number.NaN : numbers[i];
    a = mix((mix(a ^ words[0]) + words[1] + 1) | 0);
    b = (mix(mix((b + words[1]) | 0) ^ words[0]) + 0x3779b9) | 0;
  }
  return (a >>> 0) * 2 ** 21 + (b >>> 11);
}
