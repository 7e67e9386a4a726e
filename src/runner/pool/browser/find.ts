import { accessSync, constants, statSync } from "node:fs";
import { posix, win32 } from "node:path";
import { UsageError } from "../../../lib/base/usage.js";

/** What a search needs to know of the machine. */
export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
  canRun(path: string): boolean;
}

const THIS_MACHINE: Machine = { platform: process.platform, env: process.env, canRun };

const COMMANDS = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome",
  "microsoft-edge",
  "microsoft-edge-stable",
  "msedge",
];
const LINUX_PLACES = [
  "/usr/bin/chromium",
  "/usr/bin/chromium-browser",
  "/snap/bin/chromium",
  "/opt/google/chrome/chrome",
  "/opt/microsoft/msedge/msedge",
];
const MAC_APPS = ["Chromium", "Google Chrome", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Chromium/Application/chrome.exe",
  "Google/Chrome/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

const INSTALL: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "brew install --cask google-chrome",
  win32: "winget install Google.Chrome",
};

/** The browser that a setting names, as a path or a command, or else the first that is installed. */
export function findBrowser(root: string, configured?: string, machine = THIS_MACHINE): string {
  const { env, platform } = machine;
  const given = env.PROPTEST_BROWSER_PATH || configured;
  const candidates = given
    ? [pathsOf(machine).resolve(root, given), ...onPath(given, machine)]
    : [...COMMANDS.flatMap((command) => onPath(command, machine)), ...usualPlaces(machine)];
  const found = candidates.find(machine.canRun);
  if (found) return found;
  if (given) {
    const setting = env.PROPTEST_BROWSER_PATH ? "PROPTEST_BROWSER_PATH" : "browserPath";
    throw new UsageError(`${setting} is "${given}", which is not a program.`);
  }
  throw new UsageError(
    `No browser was found. Install Chromium, Chrome or Edge (${INSTALL[platform] ?? "apt install chromium"}),\n` +
      "or give the path of one as browserPath in the config or as PROPTEST_BROWSER_PATH.",
  );
}

function pathsOf({ platform }: Machine): typeof posix {
  return platform === "win32" ? win32 : posix;
}

function onPath(command: string, machine: Machine): string[] {
  const { delimiter, join } = pathsOf(machine);
  const name = machine.platform === "win32" ? command.replace(/(\.exe)?$/i, ".exe") : command;
  const folders = (machine.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, name));
}

function usualPlaces({ platform, env }: Machine): string[] {
  if (platform === "darwin") {
    const folders = ["/Applications", ...(env.HOME ? [`${env.HOME}/Applications`] : [])];
    return MAC_APPS.flatMap((app) => folders.map((folder) => `${folder}/${app}.app/Contents/MacOS/${app}`));
  }
  if (platform !== "win32") return LINUX_PLACES;
  const folders = [env.LOCALAPPDATA, env.PROGRAMFILES, env["PROGRAMFILES(X86)"]].flatMap((folder) => folder || []);
  return WINDOWS_PROGRAMS.flatMap((program) => folders.map((folder) => win32.join(folder, program)));
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
