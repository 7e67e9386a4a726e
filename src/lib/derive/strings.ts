import type { Bounds } from "../gen/arguments.js";
import { char } from "../gen/chars.js";
import { branching } from "../gen/choice.js";
import { tuple } from "../gen/collections.js";
import { float } from "../gen/floats.js";
import { email, ipv4, ipv6, url, uuid } from "../gen/formats.js";
import type { Gen } from "../gen/gen.js";
import { int } from "../gen/integers.js";
import { stringMatching } from "../gen/regex/matching.js";
import { string } from "../gen/text.js";
import { date } from "../gen/time.js";
import { CASINGS } from "./keys.js";
import { fits, type Limits } from "./limits.js";
import { partial } from "./partial.js";
import { expressionOf } from "./patterns.js";
import type { Shape } from "./shape.js";

const HOST = "(?:[a-z\\d]{1,30}(?:-[a-z\\d]{1,30})?\\.){0,3}[a-z]{2,9}";
const TIME = "(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?(?:Z|[+-](?:0\\d|1[0-4]):[0-5]\\d)";
const POINTER = "(?:/(?:[^~/]|~[01])*)*";
const CLOCK = "T(?:\\d{1,3}H(?:\\d{1,3}M(?:\\d{1,3}S)?)?|\\d{1,3}M(?:\\d{1,3}S)?|\\d{1,3}S)";
const CALENDAR = "\\d{1,3}D|\\d{1,3}M(?:\\d{1,3}D)?|\\d{1,4}Y(?:\\d{1,3}M(?:\\d{1,3}D)?)?";
const WEB = "https?://[a-z][a-z\\d]{0,29}\\.[a-z]{2,6}(?:/[\\w~-]+)*";

type Maker = (bounds: Bounds) => Gen<string>;

function like(pattern: string): Maker {
  return (bounds) => stringMatching(new RegExp(`^(?:${pattern})$`, "u"), bounds);
}

/** The richer generator takes no bounds, and would seldom meet them by chance. */
function unlessBounded(rich: () => Gen<string>, plain: Maker): Maker {
  return (bounds) => (bounds.min === undefined && bounds.max === undefined ? rich() : plain(bounds));
}

function instants(): Gen<string> {
  const bounds = { min: new Date("0000-01-01T00:00:00Z"), max: new Date("9999-12-31T23:59:59.999Z") };
  return date(bounds).map((each) => each.toISOString());
}

const days = (): Gen<string> => instants().map((text) => text.slice(0, 10));
const emails = unlessBounded(
  email,
  like("[a-z\\d][\\w+-]{0,31}(?:\\.[a-z\\d]{1,31})?@(?:[a-z\\d]{1,58}\\.){1,3}[a-z]{2,9}"),
);
const uris = unlessBounded(url, like(WEB));
const references = like(`${WEB}|(?:(?:\\.\\.)?/)?(?:[\\w~-]+/?)*(?:\\?[\\w=&]*)?(?:#\\w*)?`);
const base64 = like("(?:[A-Za-z\\d+/]{4})*(?:[A-Za-z\\d+/][AQgw]==|[A-Za-z\\d+/]{2}[AEIMQUYcgkosw048]=)?");

/** One for each of `FORMATS`. Each makes the usual strings of its format, and not all of them. */
const MAKERS: Record<string, Maker> = {
  date: days,
  time: like(TIME),
  "date-time": () => branching([instants(), tuple(days(), like(TIME)({})).map((parts) => parts.join("T"))]),
  duration: like(`P(?:(?:${CALENDAR})(?:${CLOCK})?|${CLOCK}|\\d{1,3}W)`),
  email: emails,
  "idn-email": emails,
  hostname: like(HOST),
  "idn-hostname": like(HOST),
  ipv4: () => ipv4(),
  ipv6: () => ipv6(),
  uri: uris,
  iri: uris,
  url: like(WEB),
  "uri-reference": references,
  "iri-reference": references,
  "uri-template": like("(?:[\\w/.-]|\\{[+#./;?&]?[a-z]+\\*?\\})*"),
  uuid: () => uuid(),
  "json-pointer": like(POINTER),
  "relative-json-pointer": like(`(?:0|[1-9]\\d*)(?:#|${POINTER})`),
  regex: like("\\^?(?:(?:[a-z\\d.]|\\\\[dws]|\\[a-z\\]|\\([a-z]+\\|[a-z]+\\))[*+?]?)*\\$?"),
  byte: base64,
  base64,
};

export function strings(limits: Limits = {}): Gen<string> {
  const { minLength: min, maxLength: max, pattern = [], format = [] } = limits;
  const bounds = { min, max };
  // With `chars`, a fixed length holds in code points too, which is how JSON Schema counts.
  if (pattern.length === 0 && format.length === 0) return string({ ...bounds, chars: char() });
  if (pattern.length === 1 && format.length === 0) return stringMatching(expressionOf(pattern[0]), bounds);
  // It is not known whether the format or the pattern is the stricter, so each makes values for the other to judge.
  const makers = format.map((name) => partial(MAKERS[name](bounds)));
  if (pattern.length > 0) makers.push(stringMatching(expressionOf(allOf(pattern)), bounds));
  return (makers.length === 1 ? makers[0] : branching(makers)).filter((text) => fits(text, limits));
}

function allOf([first, ...others]: readonly string[]): string {
  const anywhere = (pattern: string): string => (/^\^[^|]*$/.test(pattern) ? pattern : `[^]*(?:${pattern})`);
  return others.length === 0 ? first : `^${others.map((each) => `(?=${anywhere(each)})`).join("")}${anywhere(first)}`;
}

/**
 * What fills one `${…}` of a template, given the text after it. The compiler ends each part at the first place where
 * that text occurs, or after one character if another part follows at once, and so the values have to.
 */
export function placeholder(shape: Shape, make: () => Gen<unknown>, next: string | undefined): Gen<string> {
  const isNumeric = shape.kind === "number" || shape.kind === "bigint";
  if (next === "" && (isNumeric || shape.kind === "string") && !shape.limits) return char(isNumeric ? /\d/ : /[ -~]/);
  const isAnyNumber = shape.kind === "number" && !shape.limits;
  const values = isAnyNumber
    ? branching([int(), float({ nan: false, infinite: false })])
    : shape.kind === "unknown"
      ? string()
      : make();
  const texts = values.map(String);
  if (next === undefined) return texts;
  return texts.filter((text) => (next === "" ? text.length === 1 : (text + next).indexOf(next) === text.length));
}

export function cased(name: string, texts: Gen<unknown>): Gen<string> {
  const change = CASINGS[name];
  return texts.map((text) => change(String(text))).filter((text) => change(text) === text);
}
