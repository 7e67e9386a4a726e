import { UsageError } from "../base/usage.js";
import { Branches, IntegerRange } from "../choice/domain.js";
import type { Random } from "../choice/random.js";
import { Traits } from "../choice/traits.js";
import { checkOptions, invalid } from "./arguments.js";
import { ANY_CHAR, char } from "./chars.js";
import { branching, constant } from "./choice.js";
import { array, tuple } from "./collections.js";
import { Gen } from "./gen.js";
import { int } from "./integers.js";
import { stringMatching } from "./regex/matching.js";
import { productOf } from "./size.js";
import { string } from "./text.js";

const UUID = new Traits();
const IPV4 = new Traits();
const IPV6 = new Traits();

/** The options of `gen.uuid`. */
export interface UuidOptions {
  /** 4 by default. */
  version?: 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;
}

/** Mostly uniform, and the last field always, so that UUIDs do not meet by chance as small integers do. */
const UUID_FIELDS = [32, 16, 12, 14, 48].map(
  (bits) =>
    new IntegerRange(0, 2 ** bits - 1, (random) =>
      bits < 48 && random.chance(0.1) ? undefined : random.below(2 ** bits),
    ),
);

/** A UUID in lower case. Shrinks towards "00000000-0000-4000-8000-000000000000". */
export function uuid(options: UuidOptions = {}): Gen<string> {
  checkOptions("gen.uuid", options, ["version"]);
  const { version = 4 } = options;
  if (!Number.isInteger(version) || version < 1 || version > 8) throw invalid("gen.uuid", "version", "1 to 8", version);
  return new Gen(UUID, productOf(UUID_FIELDS), (source) => {
    const [a, b, c, d, e] = UUID_FIELDS.map((field) => source.choose(field));
    return `${hex(a, 8)}-${hex(b, 4)}-${version}${hex(c, 3)}-${hex(0x8000 + d, 4)}-${hex(e, 12)}`;
  });
}

const OCTET = new IntegerRange(0, 0xff);
/** Loopback, private, link-local, multicast and broadcast: the networks that programs treat apart. */
const IPV4_PREFIXES = [[127, 0, 0, 1], [10], [172, 16], [172, 31], [192, 168], [169, 254], [224], [255, 255, 255, 255]];

/** An IPv4 address in dotted decimal. Shrinks towards "0.0.0.0". */
export function ipv4(...none: []): Gen<string> {
  refuseOptions("gen.ipv4", none);
  const propose = sometimes(IPV4_PREFIXES);
  return new Gen(IPV4, 2 ** 32, (source) => {
    source.steer(propose);
    return `${source.choose(OCTET)}.${source.choose(OCTET)}.${source.choose(OCTET)}.${source.choose(OCTET)}`;
  });
}

const GROUP = new IntegerRange(0, 0xffff, (random) => (random.chance(0.3) ? 0 : undefined));
/** Loopback, IPv4-mapped, link-local, unique local and multicast. */
const IPV6_PREFIXES = [[0, 0, 0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 0, 0xffff], [0xfe80, 0, 0, 0], [0xfd00], [0xff02]];
const SPELLINGS: readonly ((groups: number[]) => string)[] = [
  (groups) => compress(groups.map((group) => hex(group, 1))),
  (groups) => groups.map((group) => hex(group, 1)).join(":"),
  (groups) => groups.map((group) => hex(group, 4).toUpperCase()).join(":"),
  (groups) => {
    const dotted = groups.slice(6).flatMap((group) => [group >> 8, group & 0xff]);
    return compress([...groups.slice(0, 6).map((group) => hex(group, 1)), dotted.join(".")]);
  },
];
const SPELLING = new Branches(SPELLINGS.length, [4, 1, 1, 2]);

/** An IPv6 address: compressed, in full, in upper case, or ending in dotted decimal. Shrinks towards "::". */
export function ipv6(...none: []): Gen<string> {
  refuseOptions("gen.ipv6", none);
  const propose = sometimes(IPV6_PREFIXES);
  return new Gen(IPV6, 2 ** 128 * SPELLINGS.length, (source) => {
    source.steer(propose);
    const groups = Array.from({ length: 8 }, () => source.choose(GROUP));
    return SPELLINGS[source.choose(SPELLING)](groups);
  });
}

/** Writes the first longest run of two or more zeros as "::". */
function compress(groups: readonly string[]): string {
  let [start, end] = [0, 0];
  for (let from = 0, to = 1; to <= groups.length; to++) {
    if (groups[to - 1] !== "0") from = to;
    else if (to - from > end - start) [start, end] = [from, to];
  }
  return end - start < 2 ? groups.join(":") : `${groups.slice(0, start).join(":")}::${groups.slice(end).join(":")}`;
}

// The counts add up to the limits of an address: 64 characters before the "@" and 254 in all. No label has two
// hyphens in a row, since "xn--" would have to be followed by Punycode.
const DOMAIN = "(?:[a-z0-9]{1,30}(?:-[a-z0-9]{1,28})?\\.){1,3}[a-z]{2,9}";
const MAILBOX_CHAR = "[\\w!#$%&'*+/=?^`{|}~-]";
const MAILBOX = `${MAILBOX_CHAR}{1,22}(?:\\.${MAILBOX_CHAR}{1,20}){0,2}`;

let emails: Gen<string> | undefined;
let urls: Gen<string> | undefined;

/** An email address, with all the punctuation that needs no quotes. Shrinks towards "a@a.aa". */
export function email(...none: []): Gen<string> {
  refuseOptions("gen.email", none);
  emails ??= stringMatching(new RegExp(`^${MAILBOX}@${DOMAIN}$`));
  return emails;
}

/** An http or https URL, at times with a user, an IP address, a port, a query or a fragment. Shrinks towards "http://a.aa". */
export function url(...none: []): Gen<string> {
  refuseOptions("gen.url", none);
  urls ??= buildUrls();
  return urls;
}

function buildUrls(): Gen<string> {
  const text = (punctuation: string): Gen<string> => {
    const plain = char([/[\w.~-]/, "!$&'()*+,;=", punctuation]);
    return string({ chars: branching([plain, ANY_CHAR.map(percentEncode)], [9, 1]) });
  };
  const maybe = (part: Gen<string>, percent: number): Gen<string> =>
    branching([constant(""), part], [100 - percent, percent]);
  const word = text("");
  const pair = tuple(word, word).map(([key, value]) => `${key}=${value}`);
  const query = branching([text(":@/?"), array(pair, { min: 1, max: 4 }).map((pairs) => pairs.join("&"))]);
  const address = branching([ipv4(), ipv6().map((ip) => `[${ip}]`)]);
  return tuple(
    branching([constant("http"), constant("https")]),
    maybe(
      text(":").map((user) => `${user}@`),
      10,
    ),
    // The name is drawn even when an address replaces it, so that a name is always the simpler host.
    stringMatching(new RegExp(`^${DOMAIN}$`)),
    maybe(address, 15),
    maybe(
      int(0, 0xffff).map((port) => `:${port}`),
      25,
    ),
    array(text(":@"), { max: 6 }).map((segments) => segments.map((segment) => `/${segment}`).join("")),
    maybe(
      query.map((search) => `?${search}`),
      40,
    ),
    maybe(
      text(":@/?").map((fragment) => `#${fragment}`),
      25,
    ),
  ).map(([scheme, user, name, ip, ...rest]) => `${scheme}://${user}${ip || name}${rest.join("")}`);
}

function percentEncode(character: string): string {
  const code = character.charCodeAt(0);
  return code < 0x80 ? `%${hex(code, 2).toUpperCase()}` : encodeURIComponent(character);
}

function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

function sometimes(prefixes: readonly number[][]): (random: Random) => number[] | undefined {
  return (random) => (random.chance(0.2) ? random.pick(prefixes) : undefined);
}

function refuseOptions(generator: string, args: unknown[]): void {
  if (args.length > 0) throw new UsageError(`${generator} takes no options.`);
}
