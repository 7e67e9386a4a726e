import { describe, expect, test } from "vitest";
import { inline, project } from "../support/cli.js";
import { expectAllHold, sample } from "./support.js";

const placesOf = ({ errors }) => errors.map(({ file, error }) => `${file}:${error.frames[0].line} ${error.name}`);

describe.concurrent("--typecheck", () => {
  test("with no tsconfig, strictly checks the selected files and what they import, and no others", async () => {
    const copy = inline(
      'import type { User } from "./user.js";\nproperty("p", gen.int(), (n) => (n as User).length === undefined);',
      {
        "user.ts": '\ufeffexport type User = number;\r\nconst é: string = null, later: User = "é";',
        "unreached.ts": "export const n: string = 1;",
        "b.prop.ts": "export const n: string = 1;",
      },
    );
    const report = await copy.json("a.prop.ts", "--typecheck");
    expect(placesOf(report)).toEqual(["a.prop.ts:3 TS2339", "user.ts:2 TS2322", "user.ts:2 TS2322"]);
    expect(report.errors[0].message).toBe("TS2339: Property 'length' does not exist on type 'number'.");
    expect(report.errors[2].error.excerpt).toMatchObject({ site: { column: 25 }, lines: { length: 2 } });
    expect(report.status).toBe(2);
  });

  test("accepts an old tsconfig, and finds an error behind one of its aliases", async () => {
    const copy = sample("tsconfig");
    expectAllHold(await copy.json("--typecheck"), 8);
    copy.write("src/lib/money.ts", "export const cents = (amount) => amount;");
    const report = await copy.json("--typecheck");
    expect(placesOf(report)).toEqual(["src/lib/money.ts:1 TS7006"]);
    expect(report.properties.filter(({ status }) => status === "failed")).toEqual([]);
    expect(report.status).toBe(2);
  });

  test("reports what is wrong in a tsconfig itself, but not an option that TypeScript 5 took", async () => {
    const file = 'import { property } from "proptest"; property("p", () => true);';
    const report = await project({
      "a/tsconfig.json": '{ "extends": "./base.json", "compilerOptions": { "types": ["absent"] } }',
      "a/base.json": '{ "é": 1, "compilerOptions": { "charset": "utf8", "target": "ES3",\n"strictNulChecks": true } }',
      "b/tsconfig.json": '{ "extends": "./gone.json", "files": [] }',
      "a/a.prop.ts": file,
      "b/b.prop.ts": file,
    }).json("--typecheck");
    expect(placesOf(report)).toEqual(["a/base.json:2 TS5025", "a/tsconfig.json:1 TS2688", "b/tsconfig.json:1 TS5083"]);
    expect(report.status).toBe(2);
  });

  test("keeps an old tsconfig's lax defaults, and sees its global declarations", async () => {
    const copy = project({
      "tsconfig.json": '{ "compilerOptions": { "target": "es5", "outFile": "all.js", "downlevelIteration": true } }',
      "globals.d.ts": "declare const BUILD: string;",
      "script.ts": "const unrelated: string = 1;",
      "a.prop.ts": `import { property } from "proptest";
        const loose = (x) => [...new Set<string>([x, null])].includes(x);
        property("p", () => typeof BUILD !== "string" && loose(""));`,
    });
    expectAllHold(await copy.json("--typecheck"), 1);
  });
});
