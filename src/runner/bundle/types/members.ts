// What the members of one object type ask of each other: its index signatures, its fields and its base.
import { type IndexInfo, type Type, TypeFlags, type Symbol as TypeSymbol } from "typescript/sync";
import type { Field, Id, Index } from "../../../lib/derive/shape.js";
import type { Bindings, Reading } from "./reading.js";
import { membersOf } from "./written.js";

/** Whether every value of `type` is an `other`, with type parameters replaced where they stand alone. */
export function isWithin({ checker }: Reading, type: Type, other: Type, bindings: Bindings): boolean {
  const bound = (each: Type): Type => bindings.types.get(each)?.type ?? each;
  return checker.isTypeAssignableTo(bound(type), bound(other));
}

/** A field, narrowed to what the index signatures that cover it allow. */
export function underIndexes(
  reading: Reading,
  field: Field,
  property: TypeSymbol,
  infos: readonly IndexInfo[],
  bindings: Bindings,
): Field {
  const stricter = infos.filter(({ keyType, valueType }) => {
    const isSymbol = (keyType.flags & TypeFlags.ESSymbol) !== 0;
    if (field.link === undefined ? !reading.covers(reading.read(keyType, bindings), field.name) : !isSymbol)
      return false;
    const isAllowed = (member: Type): boolean =>
      Boolean(field.optional && member.flags & TypeFlags.Undefined) || isWithin(reading, member, valueType, bindings);
    return !membersOf(reading.checker.getTypeOfSymbol(property)).every(isAllowed);
  });
  if (stricter.length === 0) return field;
  return {
    ...field,
    shape: reading.meet([field.shape, ...stricter.map((each) => reading.read(each.valueType, bindings))]),
  };
}

/** Where two signatures share keys, the narrower one's values suit both, and the wider one leaves those keys to it. */
export function reconciled(
  reading: Reading,
  indexes: Index[],
  infos: readonly IndexInfo[],
  bindings: Bindings,
): Index[] {
  const isInside = (inner: Type, outer: Type): boolean =>
    isWithin(reading, inner, outer, bindings) ||
    Boolean(inner.flags & TypeFlags.Number && outer.flags & TypeFlags.String);
  return indexes.map(({ key, value }, i) => {
    const { keyType, valueType } = infos[i];
    const stricter = [...infos.keys()].filter((j) => !isWithin(reading, valueType, infos[j].valueType, bindings));
    const wider = stricter.filter((j) => isInside(keyType, infos[j].keyType));
    const except = stricter.filter((j) => !wider.includes(j)).map((j) => indexes[j].key);
    const met = reading.meet([value, ...wider.map((j) => indexes[j].value)]);
    return { key, value: met, ...(except.length > 0 && { except }) };
  });
}

/** The property that counts the contents of a built-in collection. To set it would not change them. */
export function counterOf(type: Type): string | undefined {
  const name = type.isTupleType() ? "Array" : (type.getSymbol()?.name ?? "");
  if (/^(Readonly)?(Set|Map)$/.test(name)) return "size";
  return name === "ArrayBuffer" ? "byteLength" : /^Buffer$|Array(Like)?$/.test(name) ? "length" : undefined;
}

/** The string or collection `id`, with only the lengths that the type of `counter` lists, if it lists any. */
export function counted(reading: Reading, id: Id, counter: TypeSymbol | undefined, isText = false): Id {
  const lengths = counter ? membersOf(reading.checker.getTypeOfSymbol(counter)) : [];
  const counts = lengths.flatMap((each) => (each.isLiteralType() && typeof each.value === "number" ? each.value : []));
  if (counts.length === 0 || counts.length < lengths.length) return id;
  // `length` counts a character beyond U+FFFF twice.
  const plain = isText ? reading.limited(id, { pattern: ["^[\\0-\\ud7ff\\ue000-\\uffff]*$"] }) : id;
  const options = counts.map((count) => reading.limited(plain, { minLength: count, maxLength: count }));
  return reading.add({ kind: "union", options });
}

/** The array `id`, long enough that fields such as `2` leave no hole in it. */
export function withoutHoles(reading: Reading, id: Id, fields: readonly Field[]): Id {
  const places = fields.filter(({ name }) => /^(0|[1-9]\d*)$/.test(name));
  const last = Math.max(0, ...places.map(({ name }) => Number(name)));
  const filled = places.filter(({ name, optional }) => !optional && Number(name) < last);
  return filled.length < last ? reading.limited(id, { minItems: last }) : id;
}
