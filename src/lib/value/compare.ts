const ESCAPE = /\\(?:u\{([\da-f]{1,5}|10[\da-f]{4})\}|u([\da-f]{4})|.)/g;

/**
 * Whether two prints are of the same value. Which characters are escaped depends on the engine's Unicode tables,
 * and a failure that one engine saved must not be stale in another.
 */
export function isSamePrint(a: string, b: string): boolean {
  return a === b || unescaped(a) === unescaped(b);
}

function unescaped(print: string): string {
  return print.replace(ESCAPE, (whole, long?: string, short?: string) => {
    const code = Number.parseInt(long ?? short ?? "0", 16);
    return code > 0x7f ? String.fromCodePoint(code) : whole;
  });
}
