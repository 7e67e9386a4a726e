import { expect, test } from "vitest";
import { project } from "../support/cli.js";
import { changing, repository } from "./support.js";

const ONE = "export const one = () => 1;\n";

async function expectEnd(running, status, message) {
  const { text, status: actual } = await running;
  expect(text).toMatch(message);
  expect(text).not.toMatch(/^\s+at /m);
  expect(actual).toBe(status);
}

test("what keeps a comparison from running gets a plain message", async () => {
  await expectEnd(project().run("diff"), 2, /not in a git repository/);
  const repo = repository({ "a.ts": ONE });
  await expectEnd(repo.run("diff", "mian"), 2, /Unknown revision "mian"/);
  await expectEnd(repo.run("diff", "main", "nowhere"), 2, /no source file in nowhere/);
  await expectEnd(repo.run("diff", "a.ts"), 0, /No change since HEAD reaches an exported function/);
  repo.git("commit", "--allow-empty", "--message=second");
  repo.git("clone", "--depth=1", `file://${repo.root}`, "shallow");
  await expectEnd(repo.run("diff", "HEAD~1", { cwd: "shallow" }), 2, /not in this shallow clone.*fetch-depth/);
});

test.each([
  ["a syntax error", "export const one = () => ⟦{│1⟧;", /old version, in HEAD, does not compile\. a\.ts:1: /],
  [
    "a missing module",
    '⟦import "./gone.js";│⟧ export const one = () => 1;',
    /old version.* a\.ts:1: Could not resolve/,
  ],
  ["nothing to compare", "export const one = (node: Node) => ⟦1│2⟧;", /Nothing could be compared/],
])("%s has status 2", (_, code, message) => expectEnd(changing({ "a.ts": code }).run("diff"), 2, message));

test("a folder of property files that is named diff still runs, until a revision follows", async () => {
  const repo = repository({
    "a.ts": ONE,
    "diff/a.prop.ts": 'import { property } from "proptest";\nproperty("holds", () => true);',
  });
  await expectEnd(repo.run("diff", "--runs", 5), 0, /✓ holds/);
  await expectEnd(repo.run("diff", "HEAD"), 0, /No change since HEAD/);
});
