import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gen, property, suite } from "proptest";
import { decodeToken, encodeToken, propertyId } from "../../src/lib/choice/token.js";
import { digest } from "../../src/lib/value/hash.js";
import { FAILURES_FOLDER, FailureStore } from "../../src/runner/store/failures.js";
import { damage, folderFor, splice, unlessRefused } from "./support.js";

const choice = gen.oneOf(gen.int(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER), gen.float());
const token = gen.record(
  { property: gen.combine(gen.string(), gen.string(), propertyId), choices: gen.array(choice), example: gen.nat() },
  { optional: ["example"] },
);
const text = token.map(encodeToken);

suite("a token", () => {
  property("gives its case back, and needs no quotes in a shell", token, (original) => {
    assert.deepEqual(decodeToken(encodeToken(original)), original);
    assert.match(encodeToken(original), /^p1\.[\w.-]+$/);
  });

  property("is refused when it is cut short", text, (whole, t) => {
    const part = whole.slice(0, t.draw(gen.int(0, whole.length - 1)));
    return unlessRefused(() => decodeToken(part)) === undefined;
  });

  property("is refused when it is garbled", text, splice, (whole, garble) => {
    const garbled = garble(Buffer.from(whole)).toString();
    return garbled === whole || unlessRefused(() => decodeToken(garbled)) === undefined;
  });

  const examples = [
    [Uint8Array.of(128, 128, 128, 128, 128, 128, 128, 32)],
    [Uint8Array.of(64, 63, 224, 0, 0, 0, 0, 0, 0)],
  ];
  property("of any bytes is refused, or is a case that can be written again", { examples }, gen.bytes(), (bytes) => {
    const signed = `p1.a.${Buffer.from(bytes).toString("base64url")}`;
    const read = unlessRefused(() => decodeToken(`${signed}.${digest(signed).slice(-4)}`));
    if (!read) return;
    assert.deepEqual(decodeToken(encodeToken(read)), read);
    assert.ok(Number.isSafeInteger(read.example ?? 0));
  });

  const accented = gen.string({ chars: "ae\u00e9\u0301/" });
  property("names the same property however a file system spells accents", accented, (file) => {
    return propertyId(file.normalize("NFD"), "a") === propertyId(file.normalize("NFC"), "a");
  });
});

const failure = gen.record({ file: gen.string(), name: gen.string(), inputs: gen.array(gen.string()), token: text });

suite("saved failures", { runs: 200 }, () => {
  const failures = gen.array(failure, { max: 4, distinctBy: (each) => each.token });

  property("are all found again, under names that any file system takes", failures, (records, t) => {
    const root = folderFor(t);
    const paths = records.map((record) => new FailureStore(root).save(record));
    const store = new FailureStore(root);
    assert.equal(store.saved.length, records.length);
    for (const [i, record] of records.entries()) {
      const { property: _, ...recorded } = decodeToken(record.token);
      const found = store.of(record).find(({ path }) => path === paths[i]);
      assert.deepEqual(found, { ...record, path: paths[i], case: recorded });
      assert.match(paths[i], /^\.proptest\/failures\/[a-z0-9-]{1,60}\.json$/);
    }
  });

  property("of any bytes are read or named as damaged, and a damaged one is never changed", failure, (record, t) => {
    const root = folderFor(t);
    const path = join(root, new FailureStore(root).save(record));
    const ways = [
      () => t.draw(gen.bytes()),
      () => t.draw(splice)(readFileSync(path)),
      () => Buffer.from(damage({ version: 1, ...record }, t)),
    ];
    const bytes = ways[t.draw(gen.int(0, 2))]();
    writeFileSync(path, bytes);
    const store = new FailureStore(root);
    assert.equal(store.saved.length + store.damaged.length, 1);
    for (const saved of store.saved) {
      assert.equal(saved.token, record.token);
      assert.ok([saved.file, saved.name, ...saved.inputs].every((each) => typeof each === "string"));
    }
    for (const { reason } of store.damaged) {
      assert.match(reason, /^(It|This|Line) .*\.$/);
      store.save(record);
      assert.deepEqual(readFileSync(path), Buffer.from(bytes));
    }
  });

  property("of a later format are left alone", failure, gen.int({ min: 2 }), (record, version, t) => {
    const root = folderFor(t);
    mkdirSync(join(root, FAILURES_FOLDER), { recursive: true });
    writeFileSync(join(root, FAILURES_FOLDER, "later.json"), JSON.stringify({ ...record, version }));
    assert.match(new FailureStore(root).damaged[0].reason, /needs a newer proptest/);
  });
});
