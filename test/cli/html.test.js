import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { describeInBrowser, openBrowser } from "../support/browser.js";
import { inline } from "../support/cli.js";

const HOSTILE = `</script><!--<script>window.ran=1</script><img src=x onerror="window.ran=1">"'&amp;$&{{report}}`;

const PROPERTIES = `
  import assert from "node:assert/strict";
  import { claim, prop } from "proptest";
  property("labelled", gen.array(gen.int()), gen.int(), (_, n, t) => t.cover(1, n % 2 === 0, "even"));
  prove("undercovered", gen.int(0, 9), (n, t) => void [t.cover(50, n > 6, "large"), t.target(2 * n, "double")]);
  property("mostly empty", gen.array(gen.int()).map((xs) => xs.filter((n) => n === 77)), () => true);
  property("picky", gen.int(1e6, 1e9), gen.int(1e6, 1e9), (a, b, t) => t.assume((a ^ (b >> 3)) % 5 === 0));
  property.skip("later", () => true);
  property("stored", gen.int(0, 1e6), (age) => assert.deepEqual({ age: age & 63 }, { age }));
  const divisible = (name, d) => prop.test(name, (n) => n % d === 0);
  property("tree", gen.constant([15, 25]), divisible("even", 2).and(divisible("div3", 3)).forAll().rename("Example"));
  property("hopeless", { runs: 5 }, gen.int(), (_, t) => t.discard());`;

test("with no file named, the page goes to a default one and the terminal is told", async () => {
  const app = inline(`property("p", gen.int(), () => true);`);
  const { stdout, stderr, status } = await app.run("--reporter", "html");
  expect([status, stderr.trim()]).toEqual([0, "The HTML report is in proptest-report.html"]);
  expect(stdout).toMatch(/^a\.prop\.ts\n.*1 passed/s);
  expect(app.read("proptest-report.html")).toMatch(/^<!doctype html>/);

  const named = inline(`property("p", gen.int(), () => true);`);
  expect((await named.run("--reporter", "html", "--output", "out/a.html")).stderr).toBe("");
  expect(["out/a.html", "proptest-report.html"].map((file) => existsSync(named.path(file)))).toEqual([true, false]);
});

describeInBrowser("the HTML report", () => {
  const app = inline(PROPERTIES);
  let browser;
  let page;
  /** Requests for anything but the page, errors, and complaints of its content security policy. */
  let troubles;

  beforeAll(async () => {
    [browser] = await Promise.all([
      openBrowser(),
      app.run("--seed", 1, "--reporter", "html=a.html", "--reporter", "json=a.json"),
    ]);
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    await page.context().close();
    expect(troubles).toEqual([]);
  });

  async function open(path, options) {
    const url = pathToFileURL(path).href;
    troubles = [];
    page = await (await browser.newContext(options)).newPage();
    page.on("request", (request) => request.url() === url || troubles.push(request.url()));
    page.on("pageerror", (error) => troubles.push(error));
    page.on("console", (message) => troubles.push(message.text()));
    await page.goto(url);
  }

  /** Opens the page that `merge` makes of the sample run, with some fields changed. */
  async function openChanged(change) {
    const report = JSON.parse(app.read("a.json"));
    app.write("changed.json", JSON.stringify({ ...report, ...change(report) }));
    await app.run("merge", "changed.json", "--reporter", "html=changed.html");
    await open(app.path("changed.html"));
  }

  const texts = (selector, within = page) => within.locator(selector).allTextContents();
  const card = (name) => page.locator(".property", { has: page.locator(".name").getByText(name, { exact: true }) });
  const focused = () => page.locator(":focus .name").textContent();
  async function unfoldAll() {
    for (const closed = page.locator("details:not([open]) > summary"); await closed.count(); ) {
      await closed.evaluateAll((all) => all.map((summary) => summary.click()));
      await page.waitForFunction(() => !document.querySelector("details[open] > summary:only-child"));
    }
  }

  test("has a summary, and then the failures with their stories", async () => {
    await open(app.path("a.html"));
    expect(await texts("h1")).toEqual(["3 properties failed"]);
    expect(await texts(".chip")).toEqual(["8 all", "3 failed", "3 weak", "3 passed", "1 proved", "1 skipped"]);
    expect((await texts(".name")).slice(0, 4)).toEqual(["stored", "tree", "hopeless", "labelled"]);
    expect(await card("hopeless").innerText()).toMatch(/Gave up after 501 discards/);

    const { failure } = JSON.parse(app.read("a.json")).properties.find(({ name }) => name === "stored");
    const stored = card("stored");
    expect(await texts(".inputs", stored)).toEqual(["64"]);
    expect(await texts(".diff .green", stored)).toEqual(["- expected", "- { age: 64 }"]);
    expect(await texts(".diff .red", stored)).toEqual(["+ actual", "+ { age: 0 }"]);

    const tree = card("tree").locator("section", { hasText: "Failure tree" });
    expect(await tree.locator(".tree").first().innerText()).toBe("Example\n(even ∧ div3)\neven\ndiv3");
    await tree.getByText("(even ∧ div3)").click();
    expect(await tree.locator(".tree").first().innerText()).toBe("Example\n(even ∧ div3)");

    await unfoldAll();
    expect(failure.shrinkPath.at(-1)).toBe("64");
    expect(await texts(".path code", stored)).toEqual([...failure.original, ...failure.shrinkPath]);
  });

  test("copies a command that reproduces the failure, with or without the clipboard API", async () => {
    await open(app.path("a.html"), { permissions: ["clipboard-read", "clipboard-write"] });
    const clipboard = await page.evaluateHandle(() => navigator.clipboard);
    const pasted = () => clipboard.evaluate((each) => each.readText());
    await card("stored").getByRole("button", { name: "Copy" }).click();
    await expect.poll(pasted, { timeout: 30_000 }).toMatch(/^npx proptest a\.prop\.ts --case \S+$/);
    const { properties } = await app.json(...(await pasted()).split(" ").slice(2));
    expect(properties).toMatchObject([{ name: "stored", failure: { inputs: ["64"] } }]);

    await page.evaluate(() => void Object.defineProperty(navigator, "clipboard", { value: undefined }));
    await page.keyboard.press("j");
    await page.keyboard.press("c");
    await expect.poll(pasted, { timeout: 30_000 }).toBe((await texts(".command code", card("tree")))[0]);
  });

  test("charts every property, and tags the weak ones", async () => {
    await open(app.path("a.html"));
    expect(await texts(".tag", card("labelled"))).toEqual([]);
    expect(await texts(".tag", card("undercovered"))).toEqual(["coverage unmet"]);
    expect((await texts(".tag", card("mostly empty"))).join()).toMatch(/^\d+% repeats,argument 1: \d+% empty$/);
    expect((await texts(".tag", card("picky"))).join()).toMatch(/^\d+% discarded$/);

    await unfoldAll();
    expect(await texts("figcaption b", card("labelled"))).toEqual(["Cases", "argument 1", "argument 2", "Labels"]);
    expect(await texts(".samples li", card("labelled"))).toHaveLength(5);
    expect(await texts("section:has-text('Best scores') li", card("undercovered"))).toEqual(["double: 18 9"]);
    const bar = card("undercovered").locator(".bar.unmet");
    expect(await bar.textContent()).toBe("large needs 50%30.0%");
    const [track, fill] = await Promise.all([".track", ".track i"].map((part) => bar.locator(part).boundingBox()));
    expect(fill.width / track.width).toBeCloseTo(0.3);
  });

  test("is filtered and walked from the keyboard", async () => {
    await open(app.path("a.html"));
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("j", "j", "j", "k");
    expect(await focused()).toBe("tree");
    await press("/", ..."PICK", "Enter", "Enter");
    expect([await texts(".name"), await texts(".matches")]).toEqual([["picky"], ["1 property matches"]]);
    await card("picky").locator("figure").first().waitFor();
    await press("/", ..."deep-equal");
    expect(await texts(".name")).toEqual(["stored"]);
    await press("Escape");
    expect(await texts(".name")).toHaveLength(8);
    await page.getByRole("button", { name: "weak" }).press("Enter");
    expect(await texts(".name")).toEqual(["undercovered", "mostly empty", "picky"]);
  });

  test("follows the system's colours, switches them, and fits a phone", async () => {
    await open(app.path("a.html"), { colorScheme: "dark", viewport: { width: 360, height: 700 } });
    const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
    expect(await isDark()).toBe(true);
    await page.keyboard.press("t");
    expect(await isDark()).toBe(false);
    await page.emulateMedia({ colorScheme: "light" });
    await page.getByRole("button", { name: "Light / dark" }).click();
    expect(await isDark()).toBe(false);
    await unfoldAll();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test("keeps users' text as text", async () => {
    const hostile = inline(
      `import { claim } from "proptest";
      const text = ${JSON.stringify(`${HOSTILE}\ud800\u0001red \u202e`)};
      const value = gen.int().show(() => text);
      property(text, value, (_, t) => void [t.label(text), t.tabulate(text, text), t.draw(value, text)]);
      property("throws", value, (_, t) => { t.note(text); console.log(text); throw new Error(text); });
      property("claims", () => claim.atom(text, text).rename(text));`,
      { "b.prop.ts": `throw new Error(${JSON.stringify(HOSTILE)});` },
    );
    await hostile.run("--seed", 1, "--reporter", "html");
    await open(hostile.path("proptest-report.html"));
    await unfoldAll();
    const spelt = `${HOSTILE}\\ud800\\u0001red \\u202e`;
    for (const place of [".name", ".label", "figcaption", ".samples", ".inputs", ".message", ".tree", ".code > pre"]) {
      expect((await texts(place)).join(), place).toContain(spelt);
    }
    expect(await texts("h1")).toEqual(["2 properties failed, 1 error"]);
    expect(await page.evaluate(() => [window.ran, document.scripts.length, document.images.length])).toEqual([
      undefined,
      2,
      0,
    ]);
  });

  test("finds any text of any card, counts it, and scrolls to it", async () => {
    const error = { name: "Error", message: "no zebra", frames: [] };
    await openChanged(({ properties }) => ({
      properties: [...properties, ...Array.from({ length: 60 }, (_, i) => ({ ...properties[0], name: `twin ${i}` }))],
      errors: [{ file: "b.prop.ts", message: "Error: no zebra", error }],
    }));
    const find = async (text) => {
      await page.getByRole("searchbox").fill(text);
      return texts(".name");
    };
    expect([await find("zebra"), await texts(".matches")]).toEqual([["b.prop.ts"], ["1 error matches"]]);
    expect(await find("div3")).toEqual(["tree"]);
    expect(await find("age: 64")).toEqual(["stored"]);
    expect(await find("double: 18")).toEqual(["undercovered"]);
    expect(await texts(".chip")).toEqual(["1 all", "0 failed", "1 weak", "0 passed", "1 proved", "0 skipped"]);
    expect(await card("undercovered").getByText("double: 18").isVisible()).toBe(true);

    await find("");
    await page.evaluate(() => scrollTo(0, 1e6));
    await find("twin");
    const [first, nav] = await Promise.all([card("twin 0"), page.locator("nav")].map((each) => each.boundingBox()));
    expect(first.y).toBeGreaterThanOrEqual(nav.y + nav.height);
    expect(first.y).toBeLessThan(400);
  });

  test("explains each failure of a property, and copies the command of one that was never unfolded", async () => {
    const explained = {
      expression: [
        { text: "total(cart) >= 0", value: "false" },
        { text: "total(cart)", value: "-5" },
      ],
      suspects: [{ file: "cart.ts", line: 9, text: "  sum -= 5;" }],
      example: "[64]",
      entries: [{ kind: "argument", text: "64", marked: "64 /* any value */" }],
    };
    await openChanged(({ properties }) => {
      const stored = properties.find(({ name }) => name === "stored");
      const failure = (command) => ({ ...stored.failure, ...explained, command });
      const copy = (_, i) => ({
        ...stored,
        name: `p${i}`,
        failure: failure(`first ${i}`),
        otherFailures: [failure(`second ${i}`)],
      });
      return { properties: Array.from({ length: 12 }, copy) };
    });
    await page.evaluate(() => {
      Object.defineProperty(navigator, "clipboard", {
        value: { writeText: (text) => Object.assign(window, { text }) },
      });
    });
    const copied = async () => {
      await page.keyboard.press("c");
      return page.evaluate(() => window.text);
    };
    await card("p11").locator("summary").focus();
    expect(await copied()).toBe("first 11");
    await card("p11").getByText("Failure 2 of 2").click();
    expect(await copied()).toBe("second 11");
    const second = card("p11").locator(".failure").last();
    expect(await texts(".inputs, .expression li, .suspects code, .example code", second)).toEqual([
      "64 /* any value */",
      "total(cart) >= 0",
      "total(cart) = -5",
      "cart.ts:9",
      "sum -= 5;",
      "[64]",
    ]);
  });

  test("charts values as they are, marks where long strings differ, and keeps a deep tree legible on a phone", async () => {
    const varied = inline(`
      import assert from "node:assert/strict";
      import { prop } from "proptest";
      const fraction = gen.oneOf(gen.int(1, 9).map((n) => n / 10), gen.constant(NaN));
      property("kinds", { runs: 200 }, fraction, gen.bool(), gen.int(1990, 2030), gen.option(gen.int(-3, 3)), gen.date().hidden(), () => true);
      const words = Array.from({ length: 99 }, (_, i) => i).join(" ");
      property("long", () => assert.equal(words + " Ann " + words, words + " Bob " + words));
      let deep = prop.test("the innermost axiom", () => false);
      for (let i = 0; i < 30; i++) deep = deep.and(prop.test("sibling " + i, () => false)).rename("level " + i);
      property("deep", gen.constant(1), deep);`);
    await varied.run("--seed", 1, "--reporter", "html");
    await open(varied.path("proptest-report.html"), { viewport: { width: 360, height: 700 } });
    await unfoldAll();
    const charts = await card("kinds").locator("figure").all();
    const told = await Promise.all(
      charts.slice(1).map(async (chart) => (await texts(".label, p", chart)).sort().join(" | ")),
    );
    expect(told).toEqual([
      expect.stringMatching(/^0\.1 to 0\.9, .* \| NaN$/),
      "2 distinct | false | true",
      expect.stringMatching(/^1990 to 2030, median 20\d\d /),
      expect.stringMatching(/^-3 to 3, .* \| undefined$/),
      expect.stringMatching(/^\d+ distinct \| hidden$/),
    ]);
    expect(await texts(".diff .bold", card("long"))).toEqual(["Bob", "Ann"]);
    const heights = await card("deep")
      .locator(".tree span.red")
      .evaluateAll((all) => all.map((name) => name.offsetHeight));
    expect(heights.length).toBeGreaterThan(20);
    expect(Math.max(...heights)).toBeLessThan(30);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test("is the same from a merge", async () => {
    await openChanged(() => ({}));
    expect(app.read("changed.html")).toBe(app.read("a.html"));
  });

  test("does not call an interrupted run a pass", async () => {
    await openChanged(({ properties }) => ({ properties: properties.slice(0, 1), interrupted: true }));
    expect(await texts("h1.failed")).toEqual(["Interrupted"]);
  });

  test("draws only the first of 5,000 properties, and can reach the last", async () => {
    const copy = (properties, i) => ({ ...properties[i % properties.length], name: `p${i}.` });
    await openChanged(({ properties }) => ({
      properties: Array.from({ length: 5000 }, (_, i) => copy(properties, i)),
    }));
    expect(await texts(".chip.all")).toEqual(["5,000 all"]);
    expect(await page.locator("*").count()).toBeLessThan(5000);
    await page.getByRole("button", { name: "Show more (4,800 left)" }).click();
    expect(await page.locator(".property").count()).toBe(400);
    await page.getByRole("searchbox").fill("p4999.");
    expect(await texts(".name")).toEqual(["p4999."]);
  });
});
