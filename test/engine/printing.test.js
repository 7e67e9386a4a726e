import assert from "node:assert/strict";
import { runInThisContext } from "node:vm";
import { claim, gen, runProperty, show } from "proptest";
import { describe, expect, test } from "vitest";
import { isSamePrint } from "../../src/lib/value/compare.js";
import { cutStrings } from "../../src/lib/value/long-strings.js";
import { percentage } from "../../src/lib/value/text.js";

const failing = (...args) => runProperty({ seed: 1 }, ...args);
const reportOf = (body) => failing(gen.bool(), () => void body()).report;
const thrown = (error) =>
  reportOf(() => {
    throw error;
  });
const printed = ({ report }) => /Counterexample:\n {2}(.*?)\n\n/s.exec(report)[1];
const changed = (report) => report.split("\n").filter((line) => /^\s*[-+] (?!expected {2}\+)/.test(line));
/** Text that has no long run. */
const prose = (length) => Array.from({ length }, (_, i) => `w${i}`).join(" ");

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  add(cents) {
    this.#cents += cents;
  }
}

describe("show", () => {
  const form = new FormData();
  form.append("a", "b");
  const cookies = [
    ["set-cookie", "a"],
    ["set-cookie", "b"],
  ];
  class Day {
    #iso = "2020-02-29 */";
    toString() {
      return this.#iso;
    }
  }
  class Stack {
    name = "undo";
    #items = [new Money(1)];
    *[Symbol.iterator]() {
      yield* this.#items;
    }
  }
  class Awkward {
    get broken() {
      throw new Error();
    }
    get pending() {
      return Promise.reject(new Error());
    }
    get negated() {
      return new Awkward();
    }
  }

  test.each([
    [new Headers({ accept: "text/csv" }), 'new Headers({ accept: "text/csv" })'],
    [new Headers(cookies), 'new Headers([["set-cookie", "a"], ["set-cookie", "b"]])'],
    [new Request("http://shop.test/", { method: "PUT" }), 'new Request("http://shop.test/", { method: "PUT" })'],
    [new Response(new Uint8Array(1), { status: 404 }), "new Response(null, { status: 404 }) /* with a body */"],
    [form, 'Object.create(FormData.prototype) /* [["a", "b"]] */'],
    [new Money(12), "Object.create(Money.prototype) /* cents: 12 */"],
    [new Day(), 'Object.create(Day.prototype) /* "2020-02-29 *\\/" */'],
    [
      new Stack(),
      'Object.assign(Object.create(Stack.prototype), { name: "undo" }) /* [Object.create(Money.prototype) (cents: 1)] */',
    ],
    [
      new Awkward(),
      "Object.create(Awkward.prototype) /* pending: new Promise(() => {}), negated: Object.create(Awkward.prototype) (…) */",
    ],
    ["a".repeat(1023), '"a".repeat(1023)'],
    [{ [`<${"ab".repeat(50)}>`]: "-".repeat(39) }, `{ ["<" + "ab".repeat(50) + ">"]: "${"-".repeat(39)}" }`],
  ])("prints case %#", (value, print) => expect(show(value)).toBe(print));

  test("gives runs that evaluate to the value", () => {
    const piece = gen.combine(gen.string({ max: 3, chars: 'a"\\\n/*💥\u{e0001}' }), gen.int(0, 60), (unit, n) =>
      unit.repeat(n),
    );
    const text = gen.array(piece, { max: 3 }).map((pieces) => pieces.join(""));
    const value = gen.tuple(gen.pick([/"/, /[/"]/g]), gen.dictionary(text, text, { max: 2 }), text);
    for (const each of value.sample(100, 1)) assert.deepEqual(runInThisContext(show(each)), each);
  });
});

describe("a report", () => {
  test("has private state as it was made, and no getter runs on what the body gets", () => {
    const money = gen.int(0, 99).map((cents) => new Money(cents));
    const { report } = failing(money, gen.constant(new Money(7)), (fresh) => void fresh.add(5) || fresh.cents < 50);
    expect(report).toContain("Object.create(Money.prototype) /* cents: 45 */,\n");
    expect(report).toContain("Object.create(Money.prototype) /* at the end: cents: 7 */\n");

    class Tickets {
      #next = 0;
      get next() {
        return this.#next++;
      }
    }
    const result = failing(
      gen.bool().map(() => new Tickets()),
      (tickets) => tickets.next !== 0,
    );
    expect([result.failure.flaky, printed(result)]).toEqual([false, "Object.create(Tickets.prototype) /* next: 0 */"]);
  });

  test("has no private state of a hidden value", () => {
    const money = gen.int(77_777, 77_777).map((cents) => new Money(cents));
    const headers = gen.bool().map(() => new Headers({ authorization: "hunter2" }));
    const { report } = failing(money.hidden(), headers.hidden(), (a, b, t) => {
      t.note(b);
      assert.deepEqual([a, b], []);
    });
    expect(report).toContain("/* cents: <hidden> */");
    expect(report).not.toMatch(/77777|hunter2/);
  });

  test("has the calls of a generated function that a map wrapped, once", () => {
    const wrapped = gen.func(gen.int(0, 999)).map((f) => (x) => f(x));
    const table = "(x) => new Map([[4321, 777]]).get(x)";
    const inputsOf = (each, call) => [printed(failing(each, (value) => call(value) < 777))];
    expect(inputsOf(wrapped, (f) => f(4321))).toEqual([`function () {} /* calls ${table} */`]);
    const nested = gen.record({ f: wrapped }).map(({ f }) => ({ price: (x) => f(x) }));
    expect(inputsOf(nested, ({ price }) => price(4321))).toEqual([
      `{ price: function price() {} } /* calls ${table} */`,
    ]);
    const data = gen.func(gen.int(0, 999)).map((f) => [f(4321)]);
    expect(inputsOf(data, ([n]) => n)).toEqual(["[777]"]);
  });

  test("has an error's own fields and members, but not the workings of an assertion", () => {
    const web = Array.from({ length: 60 }).reduce((inner) => ({ a: inner, b: inner }), {});
    const report = thrown(Object.assign(new Error("no"), { code: "E_DUPLICATE", row: { id: 7 }, web }));
    expect(report).toContain('Error: no\n\n  code: "E_DUPLICATE"\n  row: { id: 7 }\n  web: { a: { a:');
    class BatchError extends AggregateError {
      name = "BatchError";
    }
    expect(thrown(new BatchError([new Error("row 7"), 8], "batch"))).toMatch(/Caused by: Error: row 7.*Caused by: 8/s);
    for (const body of [() => assert.equal(1, 2), () => expect(1).toBe(2)]) {
      expect(reportOf(body)).not.toMatch(/^ {2}\w+: /m);
    }
  });

  test("does not mark a matcher that matched, and names one that did not", () => {
    const actual = {
      id: 1,
      tags: new Map([["k", ["x"]]]),
      meta: { tag: "x", more: 1, kind: "a rather long name" },
      n: 2,
    };
    const expected = {
      id: expect.any(Number),
      tags: new Map([["k", [expect.stringMatching(/x/)]]]),
      meta: expect.objectContaining({ tag: expect.not.stringContaining("x"), more: expect.anything() }),
      n: expect.any(String),
    };
    expect(changed(reportOf(() => expect(actual).toEqual(expected))).map((line) => line.replace(/\s+/g, " "))).toEqual([
      ' - tag: expect.not.stringContaining("x"),',
      ' + tag: "x",',
      " - n: expect.any(String),",
      " + n: 2,",
    ]);
  });

  test("points at where long strings differ", () => {
    const text = (word) => `${prose(300)} ${word} ${prose(200)} ${word}! ${prose(100)}`;
    const reports = [
      reportOf(() => assert.equal(text("QQQ"), text("ZZ"))),
      reportOf(() => expect({ body: text("QQQ") }).toEqual({ body: text("ZZ") })),
      failing(gen.bool(), () => claim.equal("same", text("QQQ").slice(1000, 2400), text("ZZ").slice(1000, 2398)))
        .report,
    ];
    for (const report of reports) {
      const [, line, carets] = /^(.*\+ .*QQQ.*)\n(.*)/m.exec(report);
      expect([...line].filter((_, i) => carets[i] === "^").join("")).toBe("QQQQQQ");
      expect(line).toMatch(/^.{0,160} \/\* [\d,]+ characters \*\/$/);
    }
  });
});

test("a string that is cut keeps its head, its tail and its length", () => {
  const cut = cutStrings(show({ id: 1, text: `start ${prose(999)} end`, last: 2 }), 100);
  expect(cut).toMatch(/^\{ id: 1, text: "start w0 .*….* w998 end" \/\* 4,894 characters \*\/, last: 2 \}$/);
  expect(cut.length).toBeLessThanOrEqual(100);
  expect(cutStrings(cut, 40)).toBe(cut);
});

test("prints are the same across releases and fixes, but not across values", () => {
  const blank = "Object.create(Money.prototype)";
  const internals = 'Object.assign(Object.create(_Request.prototype), { [Symbol("state")]: new URL("a:)") })';
  const request = 'new Request("a:)", { method: "GET" })';
  const pairs = [
    [`[Object.assign(${blank}, {}), 1]`, `[${blank} /* cents: 1 */, 1]`, true],
    [`[Object.assign(${blank}, {}), 1]`, `[${blank} /* cents: 1 */, 2]`, false],
    [`Object.assign(${blank}, {})`, "Object.create(Day.prototype) /* 1 */", false],
    [`Object.assign(${blank}, { a: 1 })`, `${blank} /* 1 */`, false],
    [`${blank} /* cents: 1 */`, `${blank} /* cents: 2 */`, true],
    ['"() /* 1 */"', '"() /* 2 */"', false],
    ["undefined /* hidden */", "undefined", false],
    [`((self) => (self[0].a = self[0], self))([${internals}, 1])`, `[${request}, 1]`, true],
    [`[${internals}, 1]`, `[${request}, 2]`, false],
    [request, request.replace("GET", "PUT"), false],
  ];
  for (const [a, b, isSame] of pairs)
    expect([isSamePrint(a, b), isSamePrint(b, a)], `${a} ${b}`).toEqual([isSame, isSame]);
});

test("a share that is short of its requirement is not rounded up to it", () => {
  const shares = [percentage(49.96, 50), percentage(49.9996, 50), percentage(50, 50), percentage(99.99, 100)];
  expect(shares).toEqual(["49.96%", "49.9996%", "50.0%", "99.99%"]);
});
