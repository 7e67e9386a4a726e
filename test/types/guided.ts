import { fuzzTarget, gen, runProperty } from "proptest";

fuzzTarget(gen.int(), gen.string(), (n, text) => text.length !== n) satisfies (bytes: Uint8Array) => void;
fuzzTarget({ shrink: 100 }, gen.int(), async (n) => n > 0)(new Uint8Array()) satisfies Promise<void>;
// @ts-expect-error: the input is a number
fuzzTarget(gen.int(), (n: string) => n === "");

runProperty(gen.int(), (n, t) => t.target(n, "size")).targets?.[0].score satisfies number | undefined;
// @ts-expect-error: a score is a number
runProperty(gen.string(), (text, t) => t.target(text));
