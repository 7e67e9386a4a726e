/** No value is followed further than this, which also ends a cycle. */
const MAX_VISITS = 10_000;
const MAX_DEPTH = 100;
const MAX_TEXT = 1000;

/** Finds the size of a value. Runs no getter and no iterator of the user's. */
export class Measure {
  /** How many characters, elements and fields it holds, at every depth. An empty one within another counts 1. */
  readonly size: number;
  /** Whether it is too large to compare, or holds something that cannot be looked into, such as a function. */
  isOpaque = false;
  private visits = 0;

  constructor(value: unknown) {
    try {
      this.size = this.sizeOf(value, 0);
    } catch {
      // A proxy may refuse to be looked at.
      this.isOpaque = true;
      this.size = 1;
    }
  }

  private sizeOf(value: unknown, depth: number): number {
    if (typeof value === "object" && value !== null) return value instanceof Date ? 1 : this.sizeOfParts(value, depth);
    const size = typeof value === "string" ? value.length : Number(value !== undefined && value !== null);
    this.isOpaque ||= typeof value === "function" || typeof value === "symbol" || size > MAX_TEXT;
    return size;
  }

  private sizeOfParts(value: object, depth: number): number {
    const parts = this.partsOf(value);
    let size = parts.length;
    for (let i = 0; i < parts.length; i++) {
      if (depth >= MAX_DEPTH || ++this.visits > MAX_VISITS) {
        this.isOpaque = true;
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
    const keys = Reflect.ownKeys(value);
    // An instance may have private fields, and so is never known to be empty.
    this.isOpaque ||= isInstance || keys.some((key) => typeof key === "symbol");
    if (isInstance && keys.length === 0) return [true];
    return keys.map((key) => {
      const field = Object.getOwnPropertyDescriptor(value, key);
      return field?.get ?? field?.value;
    });
  }
}
