import { check, claim, gen, prop, runProperty } from "proptest";
import { afterEach, describe, expect, test, vi } from "vitest";

const SEEDED = { seed: 1, runs: 50 };
const warningsOf = (...args) => runProperty(SEEDED, ...args).warnings;
const warnsOf = (kind, text = "") => [expect.stringMatching(new RegExp(`${text}.*\\(warnings\\.${kind}\\)$`))];

class Money {
  currency = "EUR";
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}
const money = gen.int(0, 1000).map((cents) => new Money(cents));

describe("a claim that holds for the wrong reason", () => {
  const [a, b] = [() => ({ id: 1 }), () => ({ id: 2 })];

  test.for([
    [
      "distinct",
      () => claim.distinct("ids", [a(), a()]),
      () => claim.distinct("ids", [a(), b(), new Money(1), new Money(2)]),
    ],
    [
      "blacklist",
      () => claim.blacklist("days", [new Date(0)], [new Date(0)]),
      () => claim.blacklist("days", [new Date(0)], [new Date(1)]),
    ],
    [
      "acyclic",
      () =>
        claim.acyclic("graph", [
          [a(), b()],
          [b(), a()],
        ]),
      () => claim.acyclic("graph", [[a(), b()]]),
    ],
  ])("%s compares equal objects by identity", ([name, doubtful, sound]) => {
    expect(warningsOf(gen.bool(), doubtful)).toEqual(warnsOf("identity", name));
    expect(warningsOf(gen.bool(), sound)).toEqual([]);
  });

  test("a premise is never true", () => {
    const rule = prop.test("negative", (n) => n < 0).implies(prop.test("small", (n) => n < 0));
    expect(warningsOf(gen.int(0, 1e6), rule)).toEqual(warnsOf("premise", '"negative"'));
    expect(warningsOf(gen.int(), rule)).toEqual([]);
    const named = (n) => claim.test(`${n} is even`, n % 2 === 0).implies(() => claim.test("whole", true));
    expect(warningsOf(gen.int(), named)).toEqual([]);
  });

  test("private fields are taken as equal", () => {
    expect(warningsOf(gen.set(money), () => true)).toEqual(warnsOf("privateState", "Money"));
    expect(warningsOf(gen.func(gen.int()), money, (f, x) => void f(x))).toEqual(warnsOf("privateState"));
    expect(warningsOf(money, money, (x, y) => claim.equal("same", [x], [y]))).toEqual(warnsOf("privateState"));
    expect(warningsOf(gen.array(money, { distinctBy: (x) => x.cents }), () => true)).toEqual([]);
  });
});

describe("a check that counts for nothing", () => {
  test("a false claim is not returned", () => {
    const dropped = (n) => void claim.test("small", n < 5);
    expect(warningsOf(gen.int(0, 9), dropped)).toEqual(warnsOf("unchecked", '"small".*Input: 5'));
    expect(warningsOf(gen.int(0, 9), (n) => claim.test("small", n < 5).ok === n < 5)).toEqual([]);
    expect(warningsOf(gen.int(0, 9), (n) => claim.test("small", n < 5).or(claim.test("large", n > 4)))).toEqual([]);
  });

  test.for([
    ["expect(n > 0);", true],
    ["return expect(Math.abs(n));", true],
    ["expect(n).toBeTruthy;", true],
    ["if (n) { expect(n).not.toBeNull }", true],
    ["expect(n).toBe(n); expect(`)`)\n.toBe(')');", false],
    ["const chain = expect(n); chain.toBe(n); // expect(n);", false],
    ["expect(n).to.exist;", false],
  ])("%s", ([code, isIdle]) => {
    const body = new Function("expect", `return (n) => { ${code}\n}`)(expect);
    expect(warningsOf(gen.int(), body)).toEqual(isIdle ? warnsOf("unchecked", "no matcher") : []);
  });

  test("an action returns a list of promises or of claims", () => {
    const machine = (action) => runProperty(SEEDED, (t) => t.repeat({ action }));
    expect(machine(() => [Promise.resolve(false)]).warnings).toEqual(warnsOf("unawaited", "Promise.all"));
    expect(machine(() => [1, 0].map((n) => claim.equal("one", n, 1))).status).toBe("failed");
    expect(machine(() => [false, new Error("kept")].splice(0))).toMatchObject({ status: "passed", warnings: [] });
  });

  test("an async check is not awaited", async () => {
    const slow = () => check({ runs: 1 }, gen.int(), () => new Promise((resolve) => setTimeout(resolve, 20)));
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    expect(warningsOf(gen.constant(0), () => void slow())).toEqual(warnsOf("unawaited", "warnings.test.js"));
    await slow();
    await Promise.all([slow(), slow()]);
    expect(warn).not.toHaveBeenCalled();
    const warned = new Promise((resolve) => warn.mockImplementation(resolve));
    check(gen.constant(0), () => warned.then(() => true));
    expect(await warned).toContain("Add an await");
    warn.mockRestore();
  });
});

describe("the built-in prototypes", () => {
  afterEach(() => {
    for (const { prototype } of [Object, Array, String]) delete prototype.extra;
  });
  const pollutes = (type, value) => (n) => {
    if (n >= 70) type.prototype.extra = value;
  };

  test.for([
    [Object, { get: 1 }],
    [Array, () => 1],
    [String, true],
    [String, () => 1],
  ])("%o with %o draws a warning with the first input", ([type, value]) => {
    const { status, warnings } = runProperty(gen.int(0, 99), pollutes(type, value));
    expect([status, warnings]).toEqual(["proved", warnsOf("prototype", `${type.name}.prototype.extra.*Input: 70 `)]);
    expect(type.prototype.extra).toBe(typeof value === "function" ? value : undefined);
  });

  test("an overwritten method is put back", () => {
    const method = Object.prototype.toLocaleString;
    expect(warningsOf(gen.int(), () => Reflect.set(Object.prototype, "toLocaleString", 1))).toEqual(
      warnsOf("prototype"),
    );
    expect(Object.prototype.toLocaleString).toBe(method);
  });

  test("a polyfill that loads once stays, in silence", () => {
    let isLoaded = false;
    const load = () => {
      if (!isLoaded) Array.prototype.extra = () => true;
      isLoaded = true;
      return true;
    };
    expect(runProperty(SEEDED, gen.int(), () => load() && [].extra())).toMatchObject({
      status: "passed",
      warnings: [],
    });
  });

  test("as a failure, pollution shrinks", () => {
    const { failure } = runProperty({ seed: 1, warnings: { prototype: "fail" } }, gen.int(), pollutes(String, 1));
    expect(failure).toMatchObject({ inputs: [70], message: expect.stringContaining("String.prototype.extra") });
  });
});

test("the warnings setting silences a kind or makes it fail, and is checked", () => {
  const vacuous = (n) => claim.test("never", n > 1e300).implies(() => claim.test("no", false));
  expect(runProperty({ warnings: { premise: "off" } }, gen.int(), vacuous).warnings).toEqual([]);
  expect(runProperty({ warnings: "fail" }, gen.int(), vacuous).failure.message).toMatch(/never true/);
  expect(() => runProperty({ warnings: { premis: "off" } }, gen.int(), vacuous)).toThrow(/premise, privateState/);
});

describe("what a report shows", () => {
  const sorts = (xs) => xs.sort() && false;

  test.for([
    ["an example", () => [{ examples: [[[3, 1, 2]]] }, gen.array(gen.int())]],
    ["a constant", () => [gen.constant([3, 1, 2])]],
    ["a picked value", () => [gen.pick([[3, 1, 2]])]],
  ])("%s is printed as it was written", ([, make]) => {
    const { report, warnings } = runProperty(...make(), sorts);
    expect(report).toContain("[3, 1, 2]");
    expect(warnings).toEqual(warnsOf("mutation"));
  });

  test.for([gen.constant(1), gen.int(50, 1e6).filter((n) => n > 60)])(
    "the first error is kept when later ones follow from it",
    (values) => {
      let calls = 0;
      const { failure, report } = runProperty(SEEDED, values.map(Number), () => {
        throw new Error(calls++ === 0 ? "disk is full" : "connection is closed");
      });
      expect(failure.error.message).toBe("disk is full");
      expect(report).toMatch(/disk is full[\s\S]*connection is closed/);
    },
  );

  test("a shrink attempt that hangs is given up long before its timeout", async () => {
    let hasFailed = false;
    const { failure, warnings } = await runProperty({ seed: 3, timeout: 0 }, gen.int(0, 1e6), async (n) => {
      if (hasFailed && n === 0) await new Promise(() => {});
      hasFailed ||= n >= 10;
      return n < 10;
    });
    expect([failure.inputs, warnings]).toEqual([[10], []]);
  });

  test("a hidden value stays out of a usage error and of a later draw", () => {
    const password = gen.constant("hunter2-is-it").hidden();
    expect(() => check(password, (text) => text)).toThrow(/returned "<hidden>"/);
    const { report } = runProperty(password, (text, t) => t.draw(gen.pick(["wrong", text])) === "wrong");
    expect(report).toContain("<hidden>");
    expect(report).not.toContain("hunter");
  });

  test("an impossible filter gives up long before the limit on discards, and is named", () => {
    const { status, discards, report } = runProperty(
      gen.int().filter(() => false),
      () => true,
    );
    expect([status, discards]).toEqual(["gave-up", 1001]);
    expect(report).toMatch(/filter.\n.*warnings.test.js/);
  });
});
