import { expect, test } from "vitest";
import { findBrowser } from "../../src/runner/pool/browser/find.js";

const machine = (platform, env, ...programs) => ({ platform, env, canRun: (path) => programs.includes(path) });

test.for([
  ["linux", { PATH: "/bin:/home/a/bin" }, "/home/a/bin/google-chrome"],
  ["linux", {}, "/opt/microsoft/msedge/msedge"],
  ["darwin", {}, "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"],
  ["darwin", { HOME: "/Users/a" }, "/Users/a/Applications/Chromium.app/Contents/MacOS/Chromium"],
  ["win32", { PATH: "C:\\Windows;D:\\tools" }, "D:\\tools\\chrome.exe"],
  ["win32", { LOCALAPPDATA: "C:\\Local" }, "C:\\Local\\Google\\Chrome\\Application\\chrome.exe"],
  ["win32", { "PROGRAMFILES(X86)": "C:\\x86" }, "C:\\x86\\Microsoft\\Edge\\Application\\msedge.exe"],
])("on %s with %o it finds %s", ([platform, env, path]) => {
  expect(findBrowser("/app", undefined, machine(platform, env, path))).toBe(path);
});

test("the variable outranks the config, which outranks what is installed", () => {
  const programs = ["/usr/bin/chromium", "/app/tools/chrome", "/bin/brave"];
  const find = (env) => findBrowser("/app", "tools/chrome", machine("linux", { PATH: "/bin", ...env }, ...programs));
  expect(find({})).toBe("/app/tools/chrome");
  expect(find({ PROPTEST_BROWSER_PATH: "brave" })).toBe("/bin/brave");
});

test("a setting that names nothing is an error, even with a browser installed", () => {
  expect(() => findBrowser("/app", "/no/such", machine("linux", {}, "/usr/bin/chromium"))).toThrow(
    'browserPath is "/no/such", which is not a program.',
  );
});

test.for([
  ["linux", "apt install chromium"],
  ["darwin", "brew install"],
  ["win32", "winget install"],
])("with no browser on %s it says what to install", ([platform, advice]) => {
  expect(() => findBrowser("/app", undefined, machine(platform, {}))).toThrow(advice);
});
