// The arguments of a property for each planted bug. The generators are the default ones, and know nothing of the bugs.
import { gen } from "proptest";
import * as code from "./subjects.ts";

const calling =
  (subject) =>
  (...args) =>
    void subject(...args);

export default {
  "a header, byte by byte": [gen.bytes(), calling(code.readImage)],
  "a 16-byte signature, in a loop": [gen.bytes(), calling(code.openDatabase)],
  "a 32-bit constant": [gen.int(), calling(code.route)],
  "five nested comparisons": [gen.int(), gen.int(), gen.int(), gen.int(), gen.int(), calling(code.classify)],
  "three keywords in a tokenizer": [gen.string(), calling(code.parseQuery)],
  "startsWith, endsWith and includes": [gen.string(), calling(code.parseAddress)],
  "a constant behind a checksum and a length": [gen.bytes(), calling(code.readPacket)],
  "an exact sum": [gen.array(gen.int(0, 10_000_000)), calling(code.settle)],
  "a string, a bigint and a float": [
    gen.record({ currency: gen.string(), cents: gen.bigint(), rate: gen.float() }),
    calling(code.transfer),
  ],
  "20 commands in one order": [
    (t) => {
      const safe = new code.Safe();
      t.repeat({ a: () => safe.press(0), b: () => safe.press(1), c: () => safe.press(2), d: () => safe.press(3) });
    },
  ],
  "a session of at least 54 commands": [
    (t) => {
      const session = new code.Session();
      const pin = gen.int();
      t.repeat({
        open: () => session.open(),
        login: () => session.login(t.draw(pin)),
        send: () => session.send(),
        renew: () => session.renew(),
        close: () => session.close(),
      });
    },
  ],
  "keys and values in any JSON": [gen.json(), calling(code.loadManifest)],
};
