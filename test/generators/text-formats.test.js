import { isIPv4, isIPv6 } from "node:net";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { gen } from "proptest";
import { expect, test } from "vitest";
import { domainOf, simplest } from "./text-support.js";

const ajv = addFormats(new Ajv());
const format = (name) => ajv.compile({ type: "string", format: name });
const isShortEnough = (address) => address.length <= 254 && address.indexOf("@") <= 64;
const decodes = (url) => typeof decodeURIComponent(url) === "string";

test.each([
  ["uuid", "00000000-0000-4000-8000-000000000000", [format("uuid"), (id) => /^.{14}4.{4}[89ab]/.test(id)], [/f/]],
  ["email", "a@a.aa", [format("email"), isShortEnough], [/\+.*@/, /\..*@/, /@.*-/]],
  ["url", "http://a.aa", [format("uri"), URL.canParse, decodes], [/^https/, /\/\[/, /:\d+\//, /\?.*=/, /#/, /%F/]],
  ["ipv4", "0.0.0.0", [format("ipv4"), isIPv4], [/^127\./, /^192\.168/, /\.255$/]],
  ["ipv6", "::", [format("ipv6"), isIPv6], [/^::ffff:\d+\./, /.::./, /::$/, /^([\dA-F]{4}:){7}/]],
])("%s is valid and varied, and shrinks to %s", (name, least, validators, features) => {
  const onValue = (value) =>
    expect(
      validators.every((isValid) => isValid(value)),
      value,
    ).toBe(true);
  const values = gen[name]().sample(2000, 1);
  values.forEach(onValue);
  for (const feature of features) {
    expect(simplest(gen[name](), (value) => feature.test(value), { onValue })).toMatch(feature);
  }
  for (let seed = 0; seed < 20; seed++) expect(simplest(gen[name](), () => true, { seed })).toBe(least);
  expect(() => gen[name]({ max: 3 })).toThrow(/no option/);
});

test("sampled UUIDs differ", () => {
  expect(new Set(gen.uuid().sample(10_000, 1)).size).toBe(10_000);
});

test("a UUID has the version asked for", () => {
  expect(gen.uuid({ version: 7 }).example(1)[14]).toBe("7");
  expect(() => gen.uuid({ version: 9 })).toThrow("version must be 1 to 8");
});

test("a compressed IPv6 address is spelt as a URL spells it", () => {
  const compressed = gen.ipv6().filter((ip) => /^[^.]*::[^.]*$/.test(ip));
  for (const ip of compressed.sample(500, 1)) expect(new URL(`http://[${ip}]`).hostname).toBe(`[${ip}]`);
});

test("bytes", () => {
  expect(domainOf(gen.bytes({ max: 1 })).map(String)).toEqual(["", ...Array.from({ length: 256 }, (_, i) => `${i}`)]);
  expect(simplest(gen.bytes({ min: 2 }))).toEqual(new Uint8Array(2));
  expect(simplest(gen.bytes(), (bytes) => bytes.some((byte) => byte > 127))).toEqual(Uint8Array.of(128));
});
