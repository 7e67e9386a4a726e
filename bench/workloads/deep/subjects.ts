// Code with planted bugs, each behind conditions that chance will not meet.

export class Bug extends Error {}

export function readImage(bytes: Uint8Array): string {
  if (bytes.length < 10) return "short";
  if (bytes[0] !== 0x89 || bytes[1] !== 0x50 || bytes[2] !== 0x4e || bytes[3] !== 0x47) return "unknown";
  if (bytes[4] !== 0x0d || bytes[5] !== 0x0a || bytes[6] !== 0x1a || bytes[7] !== 0x0a) return "damaged";
  if (bytes[8] === 0x7c) throw new Bug("unknown depth");
  return "image";
}

const SIGNATURE = Array.from("SQLite format 3\0", (char) => char.charCodeAt(0));

export function openDatabase(bytes: Uint8Array): boolean {
  if (!SIGNATURE.every((byte, i) => bytes[i] === byte)) return false;
  throw new Bug("a database without pages");
}

export function route(id: number): number {
  if (id >>> 0 === 0xc0dec5a7) throw new Bug("reserved id");
  return id & 7;
}

export function classify(a: number, b: number, c: number, d: number, e: number): number {
  if (a > 70_000 && a < 70_100) {
    if (b === a * 3 + 11) {
      if (c - b === 123_456) {
        if (d % 1009 === 777) {
          if ((e ^ d) === 0x5eed1e55) throw new Bug("five deep");
        }
      }
    }
  }
  return 0;
}

const KEYWORDS = new Set(["select", "from", "where", "having", "rollup"]);

export function parseQuery(text: string): number {
  const keywords = (text.match(/[a-z]+/gi) ?? [])
    .map((word) => word.toLowerCase())
    .filter((word) => KEYWORDS.has(word));
  if (keywords[0] !== "select") return 0;
  switch (keywords[1]) {
    case "from":
      return 1;
    case "having":
      if (keywords[2] === "rollup") throw new Bug("rollup without group");
  }
  return 2;
}

export function parseAddress(text: string): number {
  if (!text.startsWith("redis://")) return 0;
  const [host, query = ""] = text.slice(8).split("?");
  if (!host.endsWith(".internal") || !query.includes("tls=off")) return 1;
  throw new Bug("no TLS inside");
}

export function readPacket(bytes: Uint8Array): string {
  if (bytes.length < 12) return "short";
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = 1;
  for (let i = 4; i < bytes.length; i++) sum = (Math.imul(sum, 31) + bytes[i]) >>> 0;
  if (view.getUint32(0) !== sum) return "bad checksum";
  if (view.getUint16(4, true) !== bytes.length) return "bad length";
  if (view.getUint32(6, true) === 0x1badb002) throw new Bug("boot packet");
  return "packet";
}

export function settle(amounts: number[]): number {
  let total = 0;
  for (const amount of amounts) total += amount;
  if (amounts.length >= 5 && total === 31_337_421) throw new Bug("the audit threshold");
  return total;
}

export function transfer({ currency, cents, rate }: { currency: string; cents: bigint; rate: number }): boolean {
  if (currency.toUpperCase() !== "XAU" || cents !== -81_985_529_216_486_895_123n) return true;
  if (rate > 1834.25 && rate < 1834.26) throw new Bug("gold at the fixing");
  return true;
}

const COMBINATION = [2, 0, 3, 3, 1, 0, 2, 1, 1, 3, 0, 0, 2, 3, 1, 2, 0, 1, 3, 2];

export class Safe {
  private position = 0;

  press(key: number): void {
    this.position = key === COMBINATION[this.position] ? this.position + 1 : 0;
    if (this.position === COMBINATION.length) throw new Bug("opened");
  }
}

enum Phase {
  Closed,
  Open,
  Trusted,
  Streaming,
}

export class Session {
  private phase = Phase.Closed;
  private unacknowledged = 0;
  private renewals = 0;

  open(): void {
    this.close();
    this.phase = Phase.Open;
  }

  login(pin: number): void {
    if (this.phase === Phase.Open && pin === 48_151_623) this.phase = Phase.Trusted;
    else this.close();
  }

  send(): void {
    if (this.phase < Phase.Trusted) return;
    this.phase = Phase.Streaming;
    this.unacknowledged++;
  }

  renew(): void {
    if (this.phase !== Phase.Streaming) return;
    if (this.unacknowledged >= 12) this.renewals++;
    this.unacknowledged = 0;
    if (this.renewals > 3) throw new Bug("the window wrapped");
  }

  close(): void {
    this.phase = Phase.Closed;
    this.unacknowledged = this.renewals = 0;
  }
}

export function loadManifest(json: unknown): string {
  const manifest = Object(json);
  if (manifest.kind !== "workspace" || !Array.isArray(manifest.members)) return "package";
  if (manifest.members[0] === "../outside") throw new Bug("a member outside the workspace");
  return "workspace";
}
