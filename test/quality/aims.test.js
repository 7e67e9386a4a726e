import { gen, runProperty } from "proptest";
import { afterEach, describe, expect, test, vi } from "vitest";

const SEEDS = [1, 2];

/** The arguments of each case of a run. */
function casesOf(gens, settings) {
  const cases = [];
  const { status } = runProperty({ seed: 1, ...settings }, ...gens, (...args) => void cases.push(args.slice(0, -1)));
  expect(status).toBe("passed");
  return cases;
}
const valuesOf = (source, settings) => casesOf([source], settings).flat();
const longest = (values) => Math.max(...values.map((value) => value.length));

describe.each(SEEDS)("text, on seed %i", (seed) => {
  const ODD = [..."!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~\0\b\t\n\r\x1b\x7f\x85\xa0\u2028\ufeff\u0301\u200dßİ😀"];
  const hasOnly = (text, odd) => text.includes(odd) && /^[a-zA-Z0-9 ]*$/.test(text.replaceAll(odd, ""));

  test("has each oddity in plain text, at each end and on each side of each class", () => {
    const texts = valuesOf(gen.string(), { seed });
    const places = [/^_./, /._$/, /__/, /_[a-z]/, /[a-z]_/, /_[A-Z]/, /[A-Z]_/, /_\d/, /\d_/, /_ /, / _/];
    const missed = ODD.filter((odd) => {
      const marked = texts.filter((text) => hasOnly(text, odd)).map((text) => text.replaceAll(odd, "_"));
      return !places.every((place) => marked.some((text) => place.test(text)));
    });
    // The turn of one may come in the first few cases, which are too small for it.
    expect(missed.length).toBeLessThanOrEqual(1);
  });

  test("has each oddity in two arguments, which mostly differ", () => {
    const cases = casesOf([gen.string(), gen.int(), gen.string()], { seed });
    const shared = ODD.map((odd) => cases.filter(([a, , b]) => hasOnly(a, odd) && hasOnly(b, odd)));
    expect(ODD.filter((_, i) => shared[i].length === 0)).toEqual([]);
    expect(shared.filter((some) => some.some(([a, , b]) => a !== b)).length).toBeGreaterThan(0.8 * ODD.length);
  });

  test("has each oddity in an argument that follows one which cannot hold it", () => {
    const cases = casesOf([gen.string({ chars: gen.alphaNumeric() }), gen.string()], { seed });
    const missed = ODD.filter((odd) => !cases.some(([, text]) => hasOnly(text, odd) && text.includes(odd + odd)));
    expect(missed.length).toBeLessThanOrEqual(2);
  });

  test("has what can be cut or escaped where lines and fields end", () => {
    const texts = valuesOf(gen.string(), { seed });
    const isMet = (odd, at) =>
      texts.some((text) => text.startsWith(odd, at) && /^[a-z]+$/.test(text.replaceAll(odd, "")));
    const offsets = [63, 64, 71, 74, 75, 76, 79, 99, 127];
    expect(["😀", "é", "\r\n", " ", "\\"].flatMap((odd) => offsets.filter((at) => !isMet(odd, at)))).toEqual([]);
    const isScattered = (odd) =>
      texts.some((text) => hasOnly(text, odd) && /[a-z].*[a-z].*[a-z]/.test(text) && text.split(odd).length > 30);
    expect(["é", "中", "\\", '"'].filter(isScattered).length).toBeGreaterThan(2);
  });

  test("has a character across the end of each buffer, in each argument", () => {
    const cases = casesOf([gen.string(), gen.string()], { seed });
    for (const texts of [cases.map(([a]) => a), cases.map(([, b]) => b)]) {
      for (const end of [512, 1000, 1024, 2048, 4096]) {
        expect(texts.some((text) => !text.slice(0, end).isWellFormed())).toBe(true);
        expect(texts.some((text) => text.length > end && Buffer.from(text)[end] >> 6 === 2)).toBe(true);
        expect(texts.some((text) => text.startsWith("\r\n", end - 1))).toBe(true);
      }
      expect(texts.some((text) => !`"${text}`.slice(0, 2048).isWellFormed())).toBe(true);
    }
  });
});

test("text has brackets round plain text, and oddities beside the characters that escape", () => {
  const texts = valuesOf(gen.string(), { runs: 4000 });
  expect(texts.some((text) => /^(\(\(+\w+\)\)+|\[\[+\w+]]+|<<+\w+>>+)$/.test(text))).toBe(true);
  const besideAll = (text) => ["\\", "\n", "😀", "\u0301"].every((other) => text.includes(text[0] + other + text[0]));
  expect(texts.some(besideAll)).toBe(true);
});

describe("very long collections", () => {
  const record = gen.record({ id: gen.int(), tags: gen.array(gen.string()) });

  test.each([
    ["a string", gen.string(), 4096],
    ["letters and digits", gen.string({ chars: gen.alphaNumeric() }), 4096],
    ["integers", gen.array(gen.int()), 4096],
    ["booleans", gen.array(gen.bool()), 4096],
    ["bytes", gen.bytes(), 4096],
    ["records", gen.array(record), 1024],
  ])("a few cases of %s pass the limit", (_, source, limit) => {
    for (const seed of SEEDS) {
      const values = valuesOf(source, { seed });
      expect(longest(values)).toBeGreaterThan(limit);
      expect(values.filter((value) => value.length > 1024).length).toBeLessThanOrEqual(5);
    }
  });

  test("keep to their bounds", () => {
    expect(longest(valuesOf(gen.string({ max: 1030 })))).toBe(1030);
    const sizes = valuesOf(gen.string({ maxBytes: 2000 })).map((text) => Buffer.byteLength(text));
    expect(Math.max(...sizes)).toBeLessThanOrEqual(2000);
  });

  test("are one to a case", () => {
    const cases = casesOf([gen.array(gen.int()), gen.array(gen.int())]);
    expect(longest(cases.map(([, second]) => second))).toBeGreaterThan(4096);
    expect(cases.filter((lists) => lists.every((list) => list.length > 400))).toEqual([]);
  });

  test("end early if their elements are large", () => {
    const rows = gen.array(gen.array(gen.int(0, 9), { min: 200, max: 200 }), { max: 1100 });
    expect(valuesOf(rows, { runs: 502 })[501].length).toBeLessThan(300);
  });

  test("stay out of short runs, small sizes, samples, patterns and state machines", () => {
    const list = gen.array(gen.int());
    expect(longest(valuesOf(list, { runs: 500 }))).toBeLessThanOrEqual(300);
    expect(longest(valuesOf(list, { size: 99 }))).toBeLessThanOrEqual(300);
    expect(longest(list.sample(1000, 1))).toBeLessThanOrEqual(300);
    expect(longest(valuesOf(gen.stringMatching(/^[a-z]*$/)))).toBeLessThanOrEqual(300);
    let most = 0;
    runProperty({ seed: 1 }, (t) => {
      let steps = 0;
      t.repeat({ step: () => void steps++ });
      most = Math.max(most, steps);
    });
    expect(most).toBeLessThan(1024);
  });
});

describe("dates meet the clock changes of the process's zone", () => {
  afterEach(() => vi.unstubAllEnvs());
  const dates = gen.date();
  const fields = (d) => [
    d.getFullYear(),
    d.getMonth(),
    d.getDate(),
    d.getHours(),
    d.getMinutes(),
    d.getSeconds(),
    d.getMilliseconds(),
  ];
  const isRepeated = (d) => new Date(...fields(d)) < d;
  const isSkippedTomorrow = (d) => {
    const next = new Date(d);
    next.setDate(d.getDate() + 1);
    return next.getHours() !== d.getHours() || next.getMinutes() !== d.getMinutes();
  };

  // One generator serves every zone, so it must not remember the last. Lord Howe's clocks change by half an hour.
  test.each(["Australia/Lord_Howe", "America/Sao_Paulo", "Asia/Tehran", "America/New_York"])("%s", (zone) => {
    vi.stubEnv("TZ", zone);
    for (const seed of SEEDS) {
      const modern = valuesOf(dates, { seed }).filter((d) => d > 0 && d.getFullYear() < 2100);
      expect([modern.some(isRepeated), modern.some(isSkippedTomorrow)]).toEqual([true, true]);
    }
  });
});
