import { transform } from "esbuild";
import { LINE_BREAK } from "../project/text.js";
import type { Transform } from "./transform.js";

const MOCK = /^(?:await )?(vi|vitest|jest)\.(mock|doMock|unstable_mockModule)\(/m;

/** Why a module cannot be mocked, and where it can. */
export function noMocks(call: string): string {
  const [host, entry] = call.startsWith("jest") ? ["Jest", "jest"] : ["Vitest", "vitest"];
  return `${call} does not work under the proptest command, which mocks no modules.\nRun this file with ${host}, and import from "proptest/${entry}".`;
}

/** Refuses a mock at the top of a module. It would come too late to say so, once the real module had run. */
export const refuseMocks: Transform = async ({ text, syntax }) => {
  const found = MOCK.exec(text);
  if (!found) return undefined;
  // Compiling drops the comments.
  const compiled = await transform(text, {
    loader: syntax,
    legalComments: "none",
    supported: { "template-literal": false },
  }).catch(() => undefined);
  if (!MOCK.test(compiled?.code ?? "")) return undefined;
  const line = text.slice(0, found.index).split(LINE_BREAK).length;
  return { errors: [{ message: noMocks(`${found[1]}.${found[2]}`), line, column: 1 }] };
};
