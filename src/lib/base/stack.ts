/** One line of a stack trace. */
export interface Frame {
  name?: string;
  file: string;
  line: number;
  column: number;
}

const FRAME = /^\s+at (?:async )?(.+):(\d+):(\d+)(\)?)$/;

export function parseStack(stack: string): Frame[] {
  return stack.split("\n").flatMap((text) => parseFrame(text) ?? []);
}

function parseFrame(text: string): Frame | undefined {
  const [, head, line, column, bracket] = FRAME.exec(text) ?? [];
  if (head === undefined) return undefined;
  const place = { line: Number(line), column: Number(column) };
  const at = bracket ? openingOf(head) : -1;
  return at > 0 ? { name: head.slice(0, at - 1), file: head.slice(at + 1), ...place } : { file: head, ...place };
}

/** Where the bracket opens that holds the path. Both a function's name and a path may have brackets of their own. */
function openingOf(head: string): number {
  const url = head.search(/ \((file|https?):\/\/\S*$/);
  if (url >= 0) return url + 1;
  for (let at = head.length - 1, depth = 1; at > 0; at--) {
    depth += head[at] === ")" ? 1 : head[at] === "(" ? -1 : 0;
    if (depth <= 0 && head.startsWith(" (", at - 1)) return at;
  }
  return head.indexOf(" (") + 1;
}

/** The folder of the build, or of the library's sources where the tests import those. */
const ownFolder = parseStack(new Error().stack ?? "")[0]?.file.replace(/(base[/\\])?[^/\\]*$/, "");

export function isOwnFrame({ file }: Frame): boolean {
  return (Boolean(ownFolder) && file.startsWith(ownFolder)) || file.endsWith("/bin/proptest.js");
}

/** A bundle for a browser holds installed packages too. These are their lines, by the bundle's file. */
export const installedLines = new Map<string, readonly (readonly [from: number, to: number])[]>();

/** Whether a frame lies in the user's project, and not in proptest, Node or an installed package. */
export function isUserFrame(frame: Frame): boolean {
  if (installedLines.get(frame.file)?.some(([from, to]) => from <= frame.line && frame.line <= to)) return false;
  return !isOwnFrame(frame) && !/^node:|[/\\]node_modules[/\\](?!\.cache[/\\])/.test(frame.file);
}

/** An error whose stack reaches just past the caller. A full one costs more than a case, if `flatMap` makes it each time. */
export function shallowOrigin(depth = 5): Error {
  const limit = Reflect.get(Error, "stackTraceLimit");
  Reflect.set(Error, "stackTraceLimit", depth);
  const origin = new Error();
  Reflect.set(Error, "stackTraceLimit", limit);
  return origin;
}

/** Where the user's code stood when `error` was made. Reading a stack costs more than making one, so call it late. */
export function siteOf(error: Error): Frame | undefined {
  for (const text of (error.stack ?? "").split("\n")) {
    const frame = parseFrame(text);
    if (frame && isUserFrame(frame)) return frame;
  }
  return undefined;
}

export function formatSite({ file, line }: Frame): string {
  return `${file}:${line}`;
}

/** For a sentence about where `error` was made: " at file:line:column", which the runner maps to the source. */
export function placeOf(error: Error): string {
  const site = siteOf(error);
  return site ? ` at ${formatSite(site)}:${site.column}` : "";
}

const PLACE = / at ((?:file:|https?:|\/|[A-Z]:\\).*?):(\d+):(\d+)/g;

/** Rewrites the places that `placeOf` put into a text. One for which `format` gives nothing is left out. */
export function replacePlaces(text: string, format: (site: Frame) => string | undefined): string {
  return text.replace(PLACE, (_, file: string, line: string, column: string) => {
    const place = format({ file, line: Number(line), column: Number(column) });
    return place ? ` at ${place}` : "";
  });
}

/** Takes proptest's frames out of an error's stack, for a test runner that would print them. */
export function dropOwnFrames<T>(thrown: T): T {
  const stack = typeof thrown === "object" && thrown !== null && Reflect.get(thrown, "stack");
  if (typeof stack !== "string") return thrown;
  const lines = stack.split("\n").filter((line) => !parseStack(line).some(isOwnFrame));
  Reflect.set(thrown as object, "stack", lines.join("\n"));
  return thrown;
}
