// Real bugs in old versions of published packages, each met by a property that a maintainer might have written.

/** Equality of JSON-like values, blind to prototypes and to the sign of zero. */
function same(a, b) {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b || Object.is(a, b);
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && same(a[key], b[key]));
}

const isFourDigits = (year) => year >= 0 && year <= 9999;

const cacheCommands = (k) =>
  k.array(
    k.oneOf(
      k.tuple(k.constant("set"), k.int(0, 10), k.int()),
      k.tuple(k.pick(["get", "delete"]), k.int(0, 10)),
      k.tuple(k.constant("clear")),
    ),
  );

export default {
  // Writes NUL before a digit as an octal escape that it cannot parse; fixed by 2.2.3.
  json5NulThenDigit: {
    spec: "json5@2.1.0",
    gens: (k) => [k.string()],
    holds: (json5, text) => json5.parse(json5.stringify(text)) === text,
    witness: ["\u00001"],
  },
  // Takes U+007F for a character outside ASCII and encodes it; fixed by 2.3.1.
  punycodeDelete: {
    spec: "punycode@2.1.0",
    gens: (k) => [k.string()],
    // Text with an @ is left out, since both versions read it as an email address and drop what follows a second @.
    holds: (punycode, text) => !/^[\0-\x7f]*$/.test(text) || text.includes("@") || punycode.toASCII(text) === text,
    witness: ["\x7f"],
  },
  // Encodes in chunks of 1,024 units and garbles a surrogate pair that spans two; fixed by 6.17.2.
  qsPairAcrossChunks: {
    spec: "qs@6.12.1",
    gens: (k) => [k.string()],
    holds: (qs, text) => qs.parse(qs.stringify({ text })).text === text,
    witness: [`${"a".repeat(1023)}\u{1f600}`],
  },
  // Cannot parse what it writes for a backslash before a quote; fixed by 1.9.1.
  tomlBackslashThenQuote: {
    spec: "smol-toml@1.3.1",
    gens: (k) => [k.string()],
    holds: (toml, text) => toml.parse(toml.stringify({ text })).text === text,
    witness: ['\\"'],
  },
  // Does not escape a backtick inside backtick quotes; fixed by 3.0.2.
  jsescBacktick: {
    spec: "jsesc@2.5.1",
    gens: (k) => [k.string()],
    holds: (jsesc, text) => {
      const literal = jsesc(text, { wrap: true, quotes: "backtick" });
      // Only one closed template with no substitution is evaluated.
      return /^`(?:\\.|\$(?!\{)|[^\\`$])*`$/s.test(literal) && new Function(`return ${literal}`)() === text;
    },
    witness: ["`"],
  },
  // Adds a final newline when it patches an empty file; fixed by 7.0.0.
  diffPatchOfEmptyFile: {
    spec: "diff@3.5.0",
    gens: (k) => [k.array(k.alphaNumeric()), k.array(k.alphaNumeric())],
    holds: (diff, oldLines, newLines) => {
      const [before, after] = [oldLines.join("\n"), newLines.join("\n")];
      return diff.applyPatch(before, diff.createPatch("file", before, after)) === after;
    },
    witness: [[], ["a"]],
  },
  // Returns NaN, not null, for text that is no size; fixed by 3.1.2.
  bytesParsesToNaN: {
    spec: "bytes@3.1.0",
    gens: (k) => [k.string()],
    holds: (bytes, text) => !Number.isNaN(bytes.parse(text)),
    witness: ["a"],
  },
  // Writes 1e-7 without a dot and reads that back as a string; fixed by 4.1.0.
  jsYamlExponent: {
    spec: "js-yaml@3.4.3",
    gens: (k) => [k.float()],
    holds: (yaml, x) => same(yaml.load(yaml.dump(x)), x),
    witness: [1e-7],
  },
  // Cannot parse a negative decimal with two or more digits before the point; fixed by 2.1.3.
  msNegativeDecimal: {
    spec: "ms@2.1.1",
    gens: (k) => [k.float()],
    // ms reads no exponents, NaN or infinities.
    holds: (ms, x) => !/^-?[\d.]+$/.test(String(x)) || ms(`${x}ms`) === x,
    witness: [-10.5],
  },
  // Drops the top bits of the seconds in dates from 2106 to 2514; fixed by 1.11.2.
  msgpackrDateAfter2106: {
    spec: "msgpackr@1.4.0",
    gens: (k) => [k.date()],
    holds: (msgpackr, date) => msgpackr.unpack(msgpackr.pack(date)).getTime() === date.getTime(),
    witness: [new Date("2106-02-07T06:28:16Z")],
  },
  // Runs into the next month when it is set to a month too short for its day; fixed by 1.11.13.
  dayjsMonthOverflow: {
    spec: "dayjs@1.8.0",
    gens: (k) => [k.date(), k.int(0, 11)],
    holds: (dayjs, date, month) =>
      !isFourDigits(date.getFullYear()) || dayjs(date).set("month", month).month() === month,
    witness: [new Date("2001-01-30T12:00:00Z"), 1],
  },
  // Sets the prototype when it parses the key __proto__; fixed by 2.2.3.
  json5ProtoKey: {
    spec: "json5@2.2.1",
    gens: (k) => [k.json()],
    holds: (json5, value) => same(json5.parse(json5.stringify(value)), value),
    witness: [JSON.parse('{ "__proto__": 1 }')],
  },
  // Loses the path to a value below a key that ends in a backslash; fixed by 2.2.5.
  superjsonBackslashKey: {
    spec: "superjson@1.13.3",
    gens: (k) => [k.dictionary(k.string(), k.array(k.bigint()))],
    holds: (module, value) => {
      const superjson = module.default ?? module;
      const refused = ["__proto__", "constructor", "prototype"].some((key) => Object.hasOwn(value, key));
      return refused || same(superjson.parse(superjson.stringify(value)), value);
    },
    witness: [{ "\\": [0n] }],
  },
  // Breaks its list of entries when a key is used again, so keys go missing; fixed by 10.4.3.
  lruCacheBrokenOrder: {
    spec: "lru-cache@7.0.0",
    gens: (k) => [k.int(1, 10), cacheCommands(k)],
    holds: (module, max, commands) => {
      const cache = new (module.LRUCache ?? module)({ max });
      const model = new Map();
      return commands.every(([name, ...args]) => {
        const result = cache[name](...args);
        const [key, value] = name === "get" ? [args[0], model.get(args[0])] : args;
        if (name === "get" && result !== value) return false;
        if (name === "clear") model.clear();
        model.delete(key);
        if (value !== undefined) model.set(key, value);
        if (model.size > max) model.delete(model.keys().next().value);
        // The keys are read one by one, as a broken list may never end.
        const keys = cache.keys();
        return cache.size === model.size && [...model.keys()].reverse().every((each) => keys.next().value === each);
      });
    },
    witness: [
      3,
      [
        ["set", 0, 0],
        ["set", 1, 0],
        ["get", 0],
        ["set", 2, 0],
      ],
    ],
  },
  // Reports a size above its maxSize; fixed by 5.1.1.
  quickLruSizeOverMax: {
    spec: "quick-lru@4.0.0",
    gens: (k) => [k.int(1, 10), cacheCommands(k)],
    holds: (QuickLru, maxSize, commands) => {
      const cache = new QuickLru({ maxSize });
      return commands.every(([name, ...args]) => {
        cache[name](...args);
        return cache.size <= maxSize;
      });
    },
    witness: [
      2,
      [
        ["set", 0, 0],
        ["set", 1, 0],
        ["set", 2, 0],
      ],
    ],
  },
};
