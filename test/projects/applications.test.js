import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inline, project, ROOT } from "../support/cli.js";
import { expectAllHold, link, sample } from "./support.js";

const HEAD = 'import assert from "node:assert/strict"; import { gen, property } from "proptest";\n';

function withVite(app) {
  link(app.path("node_modules/vite"), join(ROOT, "node_modules/vite"));
  return app;
}

describe.concurrent("a Vite project", () => {
  test("loads with no config of ours", async () => {
    const report = await withVite(sample("vite")).json();
    expectAllHold(report, 10);
    expect(report.warnings).toEqual([]);
  });

  test("in a monorepo has its own settings, and one that Vite cannot read draws a warning", async () => {
    const file = (type) => `${HEAD}property("p", () => typeof NAME === "${type}");`;
    const app = project({
      "a/package.json": "{}",
      "a/vite.config.mjs": "export default { define: { NAME: 1 } };",
      "a/a.prop.ts": file("number"),
      "b/package.json": "{}",
      "b/vite.config.mjs": 'throw new Error("No token.");',
      "b/b.prop.ts": file("undefined"),
      "c.prop.ts": file("undefined"),
    });
    const report = await withVite(app).json();
    expectAllHold(report, 3);
    expect(report.warnings).toEqual([expect.stringMatching(/in b could not be read: No token\..*vite: false/s)]);
    app.write("proptest.config.ts", "export default { vite: false };");
    expect(await app.json("b")).toMatchObject({ status: 0, warnings: [] });
  });
});

describe.concurrent("the config's esbuild", () => {
  test("takes alias, define, loader and plugins, and an unknown import points to it", async () => {
    const { properties, errors } = await project({
      "proptest.config.ts": `const setup = (build) => {
          build.onResolve({ filter: /^virtual:/ }, ({ path }) => ({ path, namespace: "virtual" }));
          build.onLoad({ filter: /./, namespace: "virtual" }, () => ({ contents: "export default 4" }));
        };
        export default { esbuild: {
          alias: { "@": "./src", "@/old": "./src/view.js", os: "node:path" },
          define: { __DEV__: "true" },
          loader: { ".sql": "text", ".js": "jsx" },
          plugins: [{ name: "virtual", setup }],
        } };`,
      "src/q.sql": "select",
      "src/view.js": "const React = { createElement: (tag) => tag }; export default <p />;",
      "a.prop.ts": `${HEAD}import sql from "@/q.sql"; import view from "@/old"; import four from "virtual:four"; import { join } from "os";
        property("p", () => assert.deepEqual([sql, view, four, __DEV__, join("a")], ["select", "p", 4, true, "a"]));`,
      "b.prop.ts": 'import "$lib/x";',
      "c.prop.ts": 'import "./c.graphql";',
      "c.graphql": "",
      "d.prop.ts": 'import "./typo.js";',
    }).json();
    expect(properties).toMatchObject([{ status: "proved" }]);
    expect(errors.map(({ error }) => error.message.includes('"esbuild"'))).toEqual([true, true, false]);
  });

  test.each([
    ["{ aliass: {} }", /aliass.*alias/],
    ['{ loader: { ".a": "txt" } }', /esbuild: .*"txt"/],
  ])("refuses %s", async (value, message) => {
    const { errors } = await inline("", { "proptest.config.ts": `export default { esbuild: ${value} };` }).json();
    expect(errors).toMatchObject([{ file: "proptest.config.ts", message: expect.stringMatching(message) }]);
  });
});

test.concurrent("emitDecoratorMetadata records what tsc would, and lines stay true", async () => {
  const { named } = await project({
    "package.json": "{}",
    "tsconfig.json": '{ "extends": "./base.json" }',
    "base.json":
      '{ "compilerOptions": { "target": "es2021", "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    "reflect.ts": `export const types = new Map();
      Reflect.metadata = (key, value) => (target, name) => void types.set(key + " " + (name ?? target.name), value);
      export const Mark = () => () => {};`,
    "model.ts":
      "export class Repo {} export interface Options {} export enum Role { A = 'a' } export type Id = number;",
    "service.ts": `import { Mark } from "./reflect";
      import { Id, Options, Repo, Role } from "./model";
      @Mark() export class Service {
        @Mark() name: string | null;
        constructor(readonly repo: Repo, options: Options, role: Role, id: Id) {}
        @Mark() async fail(): Promise<void> {
          throw new Error(__filename);
        }
      }`,
    "a.prop.ts": `${HEAD}import { Mark, types } from "./reflect"; import { Repo } from "./model"; import { Service } from "./service";
      @Mark() class Local { constructor(service: Service) {} }
      property("types", () => {
        const keys = ["paramtypes Service", "type name", "returntype fail", "paramtypes Local"];
        assert.deepEqual(keys.map((key) => types.get("design:" + key)), [[Repo, Object, String, Number], String, Promise, [Service]]);
        assert.deepEqual([Object.keys(new Service()), Service.name], [["repo"], "Service"]);
      });
      property("derives", gen.of<Repo>(), (repo) => repo instanceof Repo);
      property("fails", () => new Service().fail());`,
  }).json();
  expect([named.types.failure?.message, named.types.status, named.derives.status]).toEqual([
    undefined,
    "proved",
    "proved",
  ]);
  const [{ message, frames }] = named.fails.failure.errors;
  expect([message, frames[0]]).toMatchObject([expect.stringMatching(/service\.ts$/), { file: "service.ts", line: 7 }]);
});

test.concurrent("gen.register holds for the files that import its module or have it as a setup file", async () => {
  const uses = (imports, expected, own = "") => `${HEAD}import type { Email, Name, Token } from "./model.js"; ${imports}
    import { Token as Class } from "./model.js"; ${own}
    property("p", gen.of<[Email, Name, Token]>(), ([email, name, token]) => {
      assert.deepEqual([email, name, token instanceof Class, token.id], ${JSON.stringify([...expected, true, 1])});
    });`;
  const report = await project({
    "proptest.config.ts": 'export default { setupFiles: ["setup.ts"] };',
    "model.ts": `export type Email = string & { __brand: "Email" }; export type Name = string;
      export class Token { private constructor(readonly id: number) {} static of = (id: number) => new Token(id); }`,
    "setup.ts": `${HEAD}import "./tokens.js"; import type { Email, Name } from "./model.js";
      gen.register<Email>(gen.constant("setup" as Email)); gen.register<Name>(gen.constant("setup"));`,
    "tokens.ts": `${HEAD}import { Token } from "./model.js"; gen.register<Token>(gen.constant(Token.of(1)));`,
    "shared.ts": `${HEAD}import type { Email } from "./model.js"; gen.register<Email>(gen.constant("shared" as Email));`,
    "index.ts": 'import "./shared.js";',
    "a.prop.ts": uses('import "./index.js";', ["shared", "setup"]),
    "b.prop.ts": uses("", ["setup", "setup"]),
    "c.prop.ts": uses('import "./shared.js";', ["own", "setup"], 'gen.register<Email>(gen.constant("own" as Email));'),
  }).json("--workers", 1);
  expectAllHold(report, 3);
});
