/** One line of a stack trace. */
export interface Frame {
  name?: string;
  file: string;
  line: number;
  column: number;
}

const FRAME = /^\s+at (?:async )?(?:(.*?) \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/;

export function parseStack(stack: string): Frame[] {
  return stack.split("\n").flatMap((text) => parseFrame(text) ?? []);
}

function parseFrame(text: string): Frame | undefined {
  const match = FRAME.exec(text);
  if (!match) return undefined;
  const at = match[2] ? 2 : 5;
  return {
    ...(match[1] && { name: match[1] }),
    file: match[at],
    line: Number(match[at + 1]),
    column: Number(match[at + 2]),
  };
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
export function shallowOrigin(): Error {
  const limit = Reflect.get(Error, "stackTraceLimit");
  Reflect.set(Error, "stackTraceLimit", 5);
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
