import { Alphabet } from "./alphabet.js";
import type { Domain, IntegerRange, Lengths } from "./domain.js";
import { FloatRange } from "./floats.js";
import type { Progress, Provider } from "./provider.js";
import { Random } from "./random.js";

const MAX_DEPTH = 100;
const MAX_RETRIES = 100;
const REFILL = { bytes: 64, times: 1000 };
const view = new DataView(new ArrayBuffer(8));

/**
 * Reads choices from any bytes. A value is spelt as programs spell it (little-endian, UTF-8, elements side by side
 * after their count), so a fuzzer that copies an operand into the bytes puts it into the value. Once the bytes run
 * out, every choice is the simplest.
 */
export class ByteProvider implements Provider {
  private at = 0;
  private refills = 0;
  private random: Random | undefined = undefined;

  constructor(private bytes: Uint8Array) {}

  choose(domain: Domain, progress: Progress): number {
    if (this.left <= 0 || (domain.kind === "branch" && progress.depth >= MAX_DEPTH)) return domain.at(0);
    if (domain instanceof FloatRange) return this.float(domain);
    if (domain instanceof Alphabet) return this.char(domain);
    if (domain.size === 1) return domain.at(0);
    return domain.kind === "integer"
      ? this.integer(domain as IntegerRange)
      : domain.at(this.read(widthOf(domain.size)) % domain.size);
  }

  private integer(range: IntegerRange): number {
    const { min, max, size } = range;
    const raw = this.read(widthOf(size), min < 0);
    return range.fit(raw >= min && raw <= max ? raw : min + (Math.abs(raw) % size));
  }

  private float(range: FloatRange): number {
    view.setUint32(0, this.read(4), true);
    if (range.bits === 64) view.setUint32(4, this.read(4), true);
    const raw = range.bits === 64 ? view.getFloat64(0, true) : view.getFloat32(0, true);
    const within = range.min + (range.max - range.min) * (view.getUint32(0, true) / 2 ** 32);
    return range.fit(range.has(raw) || !Number.isFinite(within) ? raw : within);
  }

  private char(alphabet: Alphabet): number {
    let code = this.read(1);
    const following = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : 0;
    if (following > 0) code &= 0x3f >> following;
    for (let i = 0; i < following; i++) code = (code << 6) | (this.read(1) & 0x3f);
    return alphabet.rankOf(code) >= 0 ? code : alphabet.at(code % alphabet.size);
  }

  /** One byte, or with 255 all that the bytes have room for. */
  planLength({ min, max }: Lengths): number {
    if (min === max) return min;
    const byte = this.read(1);
    return Math.min(max, min + (byte === 0xff ? Math.max(0, this.left) : byte % (max - min + 1)));
  }

  planNodes(available: number | undefined): number {
    return Math.max(0, Math.min(this.left, available ?? this.left));
  }

  more(domain: Domain, count: number, planned: number): number {
    return domain.fit(count < planned && this.left > 0 ? 1 : 0);
  }

  /** The simplest value would only be rejected again, so bytes that have run out are followed by fixed noise. */
  retry(_start: number, attempt: number): boolean {
    if (attempt >= MAX_RETRIES) return false;
    if (this.left <= 0) {
      if (++this.refills > REFILL.times) return false;
      const random = this.random ?? new Random("bytes");
      this.random = random;
      this.bytes = Uint8Array.from({ length: REFILL.bytes }, () => random.bits());
      this.at = 0;
    }

    return true;
  }

  private get left(): number {
    return this.bytes.length - this.at;
  }

  private read(width: number, isSigned = false): number {
    let value = 0;
    for (let i = 0; i < width; i++) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (isSigned && i === width - 1 ? (byte << 24) >> 24 : byte) * 256 ** i;
    }
    return value;
  }
}

function widthOf(size: number): number {
  let width = 1;
  while (width < 7 && 256 ** width < size) width++;
  return width;
}
