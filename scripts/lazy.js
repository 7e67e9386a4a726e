// Loading every dependency would take longer than a short run does, and most runs need few of them. So the command and
// the worker import each through a stand-in, which requires it on first use. The sources have plain imports, and
// must not use one at the top level of a module.
import { createRequire, isBuiltin } from "node:module";
import { shippedPath } from "./typescript.js";

const require = createRequire(import.meta.url);
/** Whatever imports one of these always needs it, and a proxy would slow the hot paths of the second. */
const EAGER = /^(commander|pure-rand|picocolors|tinypool|vitest)($|\/)/;

const HELPER = `
import { createRequire } from "node:module";
const require = createRequire(import.meta.url);
export function lazy(name, key) {
  const real = () => (key === "default" ? (require(name).default ?? require(name)) : require(name)[key]);
  return new Proxy(function () {}, {
    get: (_, field) => real()[field],
    apply: (_, self, args) => Reflect.apply(real(), self, args),
    construct: (_, args) => Reflect.construct(real(), args),
  });
}`;

function standIn(name) {
  const keys = new Set(["default", ...Object.keys(require(name)).filter((key) => /^[a-z]\w*$/i.test(key))]);
  const lines = [...keys].map(
    (key) => `const $${key} = /* @__PURE__ */ lazy("${shippedPath(name)}", "${key}"); export { $${key} as ${key} };`,
  );
  return `import { lazy } from "helper";\n${lines.join("\n")}`;
}

export const lazyDependencies = {
  name: "lazy dependencies",
  setup(build) {
    build.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      isBuiltin(path) || EAGER.test(path) ? { path, external: true } : { path, namespace: "lazy" },
    );
    build.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: path === "helper" ? HELPER : standIn(path),
    }));
  },
};
