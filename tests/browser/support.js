// Starts lexbuild and a browser, and drives the page as a user would.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

/** A file of this project. */
export const project = (file) => path.resolve(import.meta.dirname, "../..", file);

const LEXBUILD = process.env.LEXBUILD ? path.resolve(process.env.LEXBUILD) : project("target/debug/lexbuild");
const PAGE = process.env.LEXBUILD_PAGE ?? project("target/dist/lexbuild.html");
/** Tests wait for conditions. Only a hang takes this many milliseconds, even on a busy machine. */
const PATIENCE = 120_000;
// lexbuild and the browsers speak English, whatever the language of whoever runs the tests.
process.env.LC_ALL = "C.UTF-8";
const folder = mkdtempSync(path.join(tmpdir(), "lexbuild-browser-"));
const downloads = mkdtempSync(path.join(folder, "downloads-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Writes a temporary file, and returns its path. */
export function file(name, content) {
  writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

/** Runs the command, and returns its standard output. */
export const lexbuild = (...args) =>
  execFileSync(LEXBUILD, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });

function findBrowser(setting, ...names) {
  const onPath = process.env.PATH.split(path.delimiter).flatMap((place) => names.map((name) => path.join(place, name)));
  const found = process.env[setting] ?? onPath.find(existsSync);
  assert(found, `no ${names[0]} is on PATH: install it, or set ${setting}`);
  return found;
}

export function launchChromium() {
  const executablePath = findBrowser("CHROMIUM", "chromium", "chromium-browser", "google-chrome");
  // Chromium has no sandbox for root.
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid?.() !== 0, timeout: PATIENCE });
}

/**
 * This channel drives an ordinary Firefox, by WebDriver BiDi. playwright-core is pinned, because later versions send
 * commands that Firefox's ESR lacks.
 */
export function launchFirefox() {
  const executablePath = findBrowser("FIREFOX", "firefox-esr", "firefox");
  return firefox.launch({ executablePath, channel: "moz-firefox", downloadsPath: downloads, timeout: PATIENCE });
}

/** Starts `lexbuild explore`. */
export async function startServer(files, port = "0") {
  const server = spawn(LEXBUILD, ["explore", ...files, "--port", port], { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit");
  const [line] = await Promise.race([once(server.stdout, "data"), ended]);
  assert.equal(server.exitCode, null, "lexbuild has ended");
  return { url: String(line).trim(), stop: () => (server.kill(), ended) };
}

/** A copy of the page that is one file. With files, it holds those in place of the examples. */
export function oneFile(files) {
  assert(existsSync(PAGE), `there is no ${PAGE}: run \`.ci/dist page\``);
  let html = readFileSync(PAGE, "utf8");
  if (files.length > 0) {
    const [grammar, input] = files.map((each) => ({ name: path.basename(each), text: readFileSync(each, "utf8") }));
    const start = (json) => ({ ...JSON.parse(json), documents: [{ title: grammar.name, grammar, input }] });
    html = html.replace(/(?<=<script id="start"[^>]*>)[^<]*/, (json) =>
      JSON.stringify(start(json)).replaceAll("<", "\\u003c"),
    );
  }
  return { url: pathToFileURL(file("lexbuild.html", html)).href, stop: async () => {} };
}

/** One tab with the page. It notes every script error, and every request that leaves the page's address. */
export class Explorer {
  /** Opens the page in a fresh profile. */
  static async open(browser, url, { width = 1280, height = 720, script, locale } = {}) {
    const profile = await browser.newContext({ viewport: { width, height }, locale });
    profile.setDefaultTimeout(PATIENCE);
    if (script) await profile.addInitScript(script);
    return Explorer.#openTab(profile, url, []);
  }

  static async #openTab(profile, url, faults) {
    const page = await profile.newPage();
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()));
    page.on("request", (request) => {
      const isOwn = request.url().startsWith(url.split("#")[0]) || /^(data|blob):/.test(request.url());
      if (!isOwn) faults.push(request.url());
    });
    const explorer = Object.assign(new Explorer(), { page, faults });
    await page.goto(url);
    await explorer.settle();
    return explorer;
  }

  newTab(url = this.page.url()) {
    return Explorer.#openTab(this.page.context(), url, this.faults);
  }

  close() {
    return this.page.context().close();
  }

  async reload() {
    await this.page.bringToFront();
    await this.page.reload();
    await this.settle();
  }

  /** Waits until every answer has come, and is painted. */
  settle() {
    return this.page.evaluate(async () => {
      do await new Promise(requestAnimationFrame);
      while (document.querySelector("[aria-busy=true]"));
      await new Promise(requestAnimationFrame);
    });
  }

  async click(selector) {
    await this.page.click(selector);
    await this.settle();
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.settle();
    }
  }

  /** Replaces the text of the `grammar` or the `input`. */
  async fill(editor, text) {
    await this.page.fill(`#${editor} textarea`, text);
    await this.settle();
  }

  /** Clicks on a character in an editor, some share of the way across it. Lines and columns count from 1. */
  async clickText(editor, line, column, share = 0.3) {
    const cell = await this.page.locator("#ruler").evaluate((ruler) => [ruler.offsetWidth / 1000, ruler.offsetHeight]);
    const position = { x: 6 + (column - 1 + share) * cell[0], y: 6 + (line - 0.5) * cell[1] };
    await this.page.click(`#${editor} textarea`, { position });
    await this.settle();
  }

  /** Opens a file in an editor. */
  async openFile(editor, name, content) {
    await this.page.setInputFiles(`#${editor} input`, file(name, content));
    await this.settle();
  }

  async select(selector, label) {
    await this.page.selectOption(selector, { label });
    await this.settle();
  }

  /** Steps forwards until the story matches. */
  async stepUntil(story) {
    for (let steps = 0; steps < 60; steps++) {
      await this.press(".");
      if (story.test(await this.text("#story"))) return;
    }
    assert.fail(`no step says ${story}`);
  }

  value(editor) {
    return this.page.inputValue(`#${editor} textarea`);
  }

  async lexemes(className) {
    return (await this.rows("tape", className)).map((row) => row[2]);
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  async text(selector) {
    return (await this.texts(selector)).join(" ");
  }

  /** The cells of a table's rows in view. */
  rows(table, className = "") {
    const rows = this.page.locator(`#${table} .rows .row${className}`);
    return rows.evaluateAll((all) => all.map((row) => [...row.children].map((cell) => cell.textContent)));
  }

  /** The names of the drawn states that have a style class. */
  states(className = "") {
    return this.texts(`#drawing .state${className} .name`);
  }

  /** Picks an item of a pane's download menu, and returns the file. */
  fromMenu(menu, item) {
    return this.download(`[popovertarget=${menu}-files]`, `#${menu}-files >> text=${item}`);
  }

  /** Clicks some buttons, and returns the file that they bring. */
  async download(...selectors) {
    const isFirefox = this.page.context().browser().browserType() === firefox;
    const coming = isFirefox ? null : this.page.waitForEvent("download");
    for (const selector of selectors) await this.page.click(selector);
    const download = await coming;
    if (!download) return takeFromDownloads();
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }
}

/** Playwright is not told of Firefox's downloads. Until one is whole, it is empty or has a part beside it. */
async function takeFromDownloads() {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await setTimeout(20)) {
    const [name, ...parts] = readdirSync(downloads);
    if (!name || name.endsWith(".part") || parts.length > 0) continue;
    const text = readFileSync(path.join(downloads, name), "utf8");
    if (text === "" || readdirSync(downloads).length > 1) continue;
    rmSync(path.join(downloads, name));
    return { name, text };
  }
  assert.fail("nothing was downloaded");
}
