import { checkOptions, invalid } from "../../gen/arguments.js";
import type { Gen } from "../../gen/gen.js";
import * as gen from "../../generators.js";
import { Arbitrary } from "../arbitrary.js";
import { rankOf, reach, type SizeForArbitrary } from "./size.js";

/** The option of the parts of an address. */
export interface WebConstraints {
  /** How long values get. */
  size?: Exclude<SizeForArbitrary, "max">;
}

/** The options of `webAuthority`. */
export interface WebAuthorityConstraints extends WebConstraints {
  /** Lets the host be an IPv4 address. */
  withIPv4?: boolean;
  /** Lets the host be an IPv6 address. */
  withIPv6?: boolean;
  /** Lets the host be a value of `ipV4Extended`. */
  withIPv4Extended?: boolean;
  /** At times puts a user before the host. */
  withUserInfo?: boolean;
  /** At times puts a port after the host. */
  withPort?: boolean;
}

/** The options of `webUrl`. */
export interface WebUrlConstraints extends WebConstraints {
  /** "http" and "https" by default. */
  validSchemes?: readonly string[];
  /** The options of `webAuthority`. */
  authoritySettings?: WebAuthorityConstraints;
  /** At times adds a query. */
  withQueryParameters?: boolean;
  /** At times adds a fragment. */
  withFragments?: boolean;
}

function rankFrom(name: string, constraints: WebConstraints, ...more: string[]): number {
  checkOptions(name, constraints, ["size", ...more]);
  const rank = rankOf(name, constraints.size);
  if (Number.isFinite(rank)) return rank;
  throw invalid(name, "size", 'a size other than "max"', constraints.size);
}

/** An IPv4 address in dotted decimal. */
export function ipV4(): Arbitrary<string> {
  return new Arbitrary(gen.ipv4());
}

/** An IPv6 address in lower case. */
export function ipV6(): Arbitrary<string> {
  return new Arbitrary(gen.ipv6().map((address) => address.toLowerCase()));
}

/** An IPv4 address as a browser reads it: one to four parts, each decimal, octal or hexadecimal. */
export function ipV4Extended(): Arbitrary<string> {
  const part = (bytes: number): Gen<string> =>
    gen.combine(
      gen.int(0, 256 ** bytes - 1),
      gen.pick([10, 8, 16]),
      (value, radix) => ({ 10: "", 8: "0", 16: "0x" })[radix] + value.toString(radix),
    );
  // The last part holds all the bytes that are left.
  const forms = [3, 2, 1, 0].map((leading) =>
    gen.tuple(...Array<Gen<string>>(leading).fill(part(1)), part(4 - leading)),
  );
  return new Arbitrary(gen.oneOf(...forms).map((parts) => parts.join(".")));
}

/** A domain name in lower case, whose last label is two or more letters. */
export function domain(constraints: WebConstraints = {}): Arbitrary<string> {
  return new Arbitrary(domains(rankFrom("fc.domain", constraints)));
}

function domains(rank: number): Gen<string> {
  const smaller = Math.max(0, rank - 1);
  const label = `[a-z0-9](?:[a-z0-9-]{0,${Math.min(61, reach(0, rank))}}[a-z0-9])?`;
  const pattern = `^(?:${label}\\.){1,${reach(1, smaller)}}[a-z]{2,${Math.min(63, reach(2, smaller))}}$`;
  // "xn--" would have to be followed by Punycode.
  return gen.stringMatching(new RegExp(pattern), { max: 255 }).filter((name) => !/(^|\.)xn--/.test(name));
}

/** An email address in lower case, with all the punctuation that needs no quotes. */
export function emailAddress(constraints: WebConstraints = {}): Arbitrary<string> {
  const rank = rankFrom("fc.emailAddress", constraints);
  const most = Math.min(64, reach(1, rank));
  const word = `[a-z0-9!#$%&'*+/=?^_\`{|}~-]{1,${most}}`;
  const mailbox = gen.stringMatching(new RegExp(`^${word}(?:\\.${word}){0,${most - 1}}$`), { max: 64 });
  return new Arbitrary(gen.combine(mailbox, domains(rank), (user, host) => `${user}@${host}`));
}

/** What RFC 3986 allows in a part of a URL: its plain characters, those of `punctuation`, and percent escapes. */
function text(punctuation: string, rank: number): Gen<string> {
  const plain = gen.char([/[\w.~-]/, "!$&'()*+,;=", punctuation]);
  const escaped = gen.char(0x80, 0x10ffff).map(encodeURIComponent);
  const reserved = gen.char(/[^\w.~!'()*\u0080-\uffff-]/).map(encodeURIComponent);
  return gen.string({ chars: gen.weighted([18, plain], [1, reserved], [1, escaped]), max: reach(0, rank) });
}

/** One segment of a URL's path. */
export function webSegment(constraints: WebConstraints = {}): Arbitrary<string> {
  return new Arbitrary(text(":@", rankFrom("fc.webSegment", constraints)));
}

/** A URL's query, without its "?". */
export function webQueryParameters(constraints: WebConstraints = {}): Arbitrary<string> {
  return new Arbitrary(text(":@/?", rankFrom("fc.webQueryParameters", constraints)));
}

/** A URL's fragment, without its "#". */
export function webFragments(constraints: WebConstraints = {}): Arbitrary<string> {
  return new Arbitrary(text(":@/?", rankFrom("fc.webFragments", constraints)));
}

/** A URL's path: nothing, or segments that each follow a "/". */
export function webPath(constraints: WebConstraints = {}): Arbitrary<string> {
  const rank = rankFrom("fc.webPath", constraints);
  // The size is divided between the number of segments and their length.
  const paths = (segments: number): Gen<string[]> =>
    gen.array(text(":@", rank - segments), { max: reach(0, segments) });
  const either = gen.oneOf(paths(Math.floor(rank / 2)), paths(Math.ceil(rank / 2)));
  return new Arbitrary(either.map((segments) => segments.map((segment) => `/${segment}`).join("")));
}

/** Nothing, or at times a part with its punctuation if it is wanted. */
function maybe(isWanted: boolean | undefined, part: Gen<string | number>, before: string, after = ""): Gen<string> {
  return isWanted
    ? gen.option(part).map((value) => (value === undefined ? "" : before + value + after))
    : gen.constant("");
}

const joined = (...parts: Gen<string>[]): Arbitrary<string> =>
  new Arbitrary(gen.tuple(...parts).map((texts) => texts.join("")));

/** The part of a URL between "//" and its path. */
export function webAuthority(constraints: WebAuthorityConstraints = {}): Arbitrary<string> {
  const options = ["withIPv4", "withIPv6", "withIPv4Extended", "withUserInfo", "withPort"];
  const rank = rankFrom("fc.webAuthority", constraints, ...options);
  const hosts = [domains(rank)];
  if (constraints.withIPv4) hosts.push(ipV4());
  if (constraints.withIPv6) hosts.push(ipV6().map((address) => `[${address}]`));
  if (constraints.withIPv4Extended) hosts.push(ipV4Extended());
  const user = maybe(constraints.withUserInfo, text(":", rank), "", "@");
  return joined(user, gen.oneOf(...hosts), maybe(constraints.withPort, gen.uint16(), ":"));
}

/** A URL: http or https, a domain and a path by default. */
export function webUrl(constraints: WebUrlConstraints = {}): Arbitrary<string> {
  rankFrom("fc.webUrl", constraints, "validSchemes", "authoritySettings", "withQueryParameters", "withFragments");
  const { size, validSchemes = ["http", "https"] } = constraints;
  return joined(
    gen.pick(validSchemes.map((scheme) => `${scheme}://`)),
    webAuthority({ size, ...constraints.authoritySettings }),
    webPath({ size }),
    maybe(constraints.withQueryParameters, webQueryParameters({ size }), "?"),
    maybe(constraints.withFragments, webFragments({ size }), "#"),
  );
}
