import { type Drawn, hiddenValue } from "../value/stand-in.js";

// The `reprint` trait of each collection: a copy for a report, with each part as it is to be printed.

export function reprintList(parts: readonly Drawn[]): unknown[] {
  return parts.map((part) => part.printed);
}

export function reprintSet(parts: readonly Drawn[]): Set<unknown> {
  return new Set(reprintList(parts));
}

function pairsOf(parts: readonly Drawn[]): [key: Drawn, printed: unknown][] {
  return parts.flatMap((key, i) => (i % 2 === 0 ? [[key, parts[i + 1].printed]] : []));
}

export function reprintMap(parts: readonly Drawn[]): Map<unknown, unknown> {
  return new Map(pairsOf(parts).map(([key, printed]) => [key.printed, printed]));
}

/** A key that was computed from a hidden value is hidden too, unless the printed value shows it anyway. */
export function reprintMapBy(parts: readonly Drawn[], map: Map<unknown, unknown>): Map<unknown, unknown> {
  const keys = [...map.keys()];
  return new Map(
    parts.map(({ printed, hasSecret }, i) => {
      const isShown = !hasSecret || Object.values(printed ?? {}).includes(keys[i]);
      return [isShown ? keys[i] : hiddenValue(), printed];
    }),
  );
}

export function reprintDictionary(parts: readonly Drawn[]): object {
  return Object.fromEntries(
    pairsOf(parts).map(([key, printed], i) => [key.hasSecret ? `<hidden ${i + 1}>` : key.value, printed]),
  );
}

export function reprintRecord(parts: readonly Drawn[], record: object): object {
  // An optional field that is absent was drawn, but is not there.
  let next = 0;
  const printed = (field: unknown): unknown => {
    while (!Object.is(parts[next].value, field)) next++;
    return parts[next++].printed;
  };
  return Object.fromEntries(Object.entries(record).map(([key, field]) => [key, printed(field)]));
}
