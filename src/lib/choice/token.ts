import { UsageError } from "../base/usage.js";
import { digest } from "../value/hash.js";

/** All that is needed to run one case again. */
export interface Case {
  readonly choices: readonly number[];
  /** The index of the entry in `examples` that supplies the arguments, if one does. */
  readonly example?: number;
}

export interface Token extends Case {
  /** The `propertyId` of the property that the case belongs to. */
  readonly property: string;
}

// The format is described in docs/replay.md. Stored tokens must stay readable: change it only under a new version.
const VERSION = "p1";
const NEGATIVE = 0x40;
const FLOAT_MARK = NEGATIVE;
const CONTINUES = 0x80;

/** One file system may spell "é" as one character, and another as two. */
export function propertyId(file: string, name: string): string {
  return digest(`${file.normalize()}\n${name}`, 2);
}

export function encodeToken({ property, choices, example }: Token): string {
  const bytes: number[] = [];
  for (const value of [example ?? -1, ...choices]) writeNumber(bytes, value);
  const base64 = btoa(bytes.map((byte) => String.fromCharCode(byte)).join(""));
  const signed = `${VERSION}.${property}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return `${signed}.${checksum(signed)}`;
}

export function decodeToken(text: string): Token {
  const version = /^p\d+(?=\.)/.exec(text)?.[0];
  if (version && version !== VERSION) {
    throw new UsageError(`This token has format ${version.slice(1)}, which needs a newer proptest.`);
  }
  const [, signed, property, base64, sum] = /^(p\d+\.(\w+)\.([\w-]+))\.(\w+)$/.exec(text) ?? [];
  const numbers = signed && sum === checksum(signed) ? readNumbers(base64) : undefined;
  if (!numbers || !Number.isSafeInteger(numbers[0])) {
    throw new UsageError("This is not a whole token. Copy all of it from the report.");
  }
  return { property, choices: numbers.slice(1), ...(numbers[0] >= 0 && { example: numbers[0] }) };
}

function checksum(text: string): string {
  return digest(text).slice(-4);
}

/** An integer is its sign and six bits, then seven bits a byte. The byte that would mean -0 announces a float. */
function writeNumber(bytes: number[], value: number): void {
  if (!Number.isSafeInteger(value) || Object.is(value, -0)) {
    const view = new DataView(new ArrayBuffer(8));
    view.setFloat64(0, Number.isNaN(value) ? Number.NaN : value);
    bytes.push(FLOAT_MARK, ...new Uint8Array(view.buffer));
    return;
  }
  let byte = (Math.abs(value) % 64) | (value < 0 ? NEGATIVE : 0);
  for (let rest = Math.floor(Math.abs(value) / 64); rest > 0; rest = Math.floor(rest / 128)) {
    bytes.push(byte | CONTINUES);
    byte = rest % 128;
  }
  bytes.push(byte);
}

function readNumbers(base64: string): number[] | undefined {
  if (base64.length % 4 === 1) return undefined;
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
  const numbers: number[] = [];
  for (let at = 0; at < bytes.length; ) {
    const first = bytes[at++];
    if (first === FLOAT_MARK) {
      if (at + 8 > bytes.length) return undefined;
      numbers.push(new DataView(bytes.buffer).getFloat64(at));
      at += 8;
      continue;
    }
    let magnitude = first % 64;
    for (let scale = 64; bytes[at - 1] & CONTINUES; scale *= 128) {
      if (at === bytes.length) return undefined;
      magnitude += (bytes[at++] % 128) * scale;
    }
    numbers.push(first & NEGATIVE ? -magnitude : magnitude);
  }
  return numbers;
}
