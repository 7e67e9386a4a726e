import { expect, test } from "vitest";
import { project } from "../support/cli.js";

const file = (inputs, body) => `import { gen, property } from "proptest"; property("p", ${inputs}, ${body});`;

test("--case does not pass on another input in silence, and passes quietly where a mended body draws more", async () => {
  const app = project({ "a.prop.ts": file("gen.int(0, 1e6), gen.bool()", "(n) => n < 100") });
  const { token } = (await app.json("--seed", 1, "--replay")).named.p.failure;
  const under = (...parts) => project({ "a.prop.ts": file(...parts) }).json("--case", token);
  const [narrower, fewer, more, mended] = await Promise.all([
    under("gen.int(0, 10), gen.bool()", "() => true"),
    under("gen.int(0, 1e6)", "() => true"),
    under("gen.int(0, 1e6), gen.bool(), gen.int()", "() => true"),
    under("gen.int(0, 1e6), gen.bool()", "(n, b, t) => void t.draw(gen.int())"),
  ]);
  expect(narrower).toMatchObject({
    status: 2,
    errors: [{ message: expect.stringMatching(/no longer give.*10, false/) }],
  });
  for (const { named } of [fewer, more]) expect(named.p.warnings).toEqual([expect.stringMatching(/have changed/)]);
  expect(mended).toMatchObject({ status: 0, named: { p: { runs: 1, warnings: [] } } });
});
