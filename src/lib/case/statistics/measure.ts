import { hash, mix } from "../../value/hash.js";

/** No value is followed further than this, which also ends a cycle. */
const MAX_VISITS = 10_000;
const MAX_DEPTH = 100;
const MAX_TEXT = 1000;

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

export function mixNumber(state: number, value: number): number {
  float[0] = value;
  return mix(mix(state ^ words[0]) ^ words[1]) + 1;
}

/** Finds the size and a fingerprint of values. Runs no getter and no iterator of the user's. */
export class Gauge {
  fingerprint = 0;
  /** Whether values that differ could have been given this fingerprint, as two functions are. */
  isBlind = false;
  private visits = 0;

  /** How many characters, elements and fields a value holds, at every depth. An empty one within another counts 1. */
  measure(value: unknown): number {
    try {
      return this.sizeOf(value, 0);
    } catch {
      // A proxy may refuse to be looked at.
      this.isBlind = true;
      return 1;
    }
  }

  private sizeOf(value: unknown, depth: number): number {
    if (typeof value === "object" && value !== null) return this.sizeOfObject(value, depth);
    if (typeof value === "number") this.fingerprint = mixNumber(this.fingerprint, value);
    else if (typeof value === "function" || typeof value === "symbol") this.isBlind = true;
    else {
      const text = String(value);
      this.isBlind ||= text.length > MAX_TEXT;
      this.fingerprint = hash(text.slice(0, MAX_TEXT), this.fingerprint ^ (typeof value).length);
    }
    return typeof value === "string" ? value.length : Number(value !== undefined && value !== null);
  }

  private sizeOfObject(value: object, depth: number): number {
    if (value instanceof Date) return this.sizeOf(Date.prototype.getTime.call(value), depth);
    const parts = this.partsOf(value);
    let size = parts.length;
    this.fingerprint = mixNumber(this.fingerprint + 1, size);
    for (let i = 0; i < parts.length; i++) {
      if (depth >= MAX_DEPTH || ++this.visits > MAX_VISITS) {
        this.isBlind = true;
        break;
      }
      size += Math.max(0, this.sizeOf(parts[i], depth + 1) - 1);
    }
    return size;
  }

  private partsOf(value: object): ArrayLike<unknown> {
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) return value as ArrayLike<unknown>;
    if (value instanceof Set) return [...Set.prototype.values.call(value)];
    if (value instanceof Map) {
      this.sizeOf([...Map.prototype.keys.call(value)], MAX_DEPTH / 2);
      return [...Map.prototype.values.call(value)];
    }
    const prototype = Object.getPrototypeOf(value);
    const isInstance = prototype !== null && prototype !== Object.prototype;
    // An instance may have private fields, and so is never known to be empty.
    this.isBlind ||= isInstance;
    const keys = Reflect.ownKeys(value);
    if (isInstance && keys.length === 0) return [true];
    return keys.map((key) => {
      const field = Object.getOwnPropertyDescriptor(value, key);
      this.sizeOf(key, 0);
      return field?.get ?? field?.value;
    });
  }
}
