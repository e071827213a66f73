// Starts lexbuild and Chromium, and drives the page as a user would.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";

/** A file of this project. */
export const project = (file) => path.resolve(import.meta.dirname, "../..", file);

const LEXBUILD = process.env.LEXBUILD ? path.resolve(process.env.LEXBUILD) : project("target/debug/lexbuild");
const folder = mkdtempSync(path.join(tmpdir(), "lexbuild-browser-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** Writes a temporary file, and returns its path. */
export function file(name, content) {
  writeFileSync(path.join(folder, name), content);
  return path.join(folder, name);
}

/** Runs the command, and returns its standard output. */
export const lexbuild = (...args) =>
  execFileSync(LEXBUILD, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });

export function launchBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(path.delimiter).flatMap((place) => names.map((name) => path.join(place, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "no Chromium is on PATH: install it, or set CHROMIUM");
  // Chromium has no sandbox for root.
  return chromium.launch({ executablePath, chromiumSandbox: process.getuid?.() !== 0 });
}

/** Starts `lexbuild explore` on a free port. */
export async function startServer(...args) {
  const server = spawn(LEXBUILD, ["explore", ...args, "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(server, "exit").then(([status]) => assert.fail(`lexbuild ended with status ${status}`));
  const [line] = await Promise.race([once(server.stdout, "data"), ended]);
  return { url: String(line).trim(), stop: () => server.kill() };
}

/** The page in a fresh profile. It notes every script error, and every request that leaves `url`. */
export class Explorer {
  faults = [];

  static async open(browser, url, options = {}) {
    const explorer = new Explorer();
    const page = (explorer.page = await browser.newPage({
      viewport: { width: 1280, height: 720 },
      reducedMotion: "reduce",
      ...options,
    }));
    page.on("pageerror", (error) => explorer.faults.push(error.message));
    page.on("console", (line) => /Content.Security.Policy/.test(line.text()) && explorer.faults.push(line.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(url) && !/^(data|blob):/.test(request.url())) explorer.faults.push(request.url());
    });
    await page.goto(url);
    await explorer.settle();
    return explorer;
  }

  async close() {
    await this.page.close();
    assert.deepEqual(this.faults, []);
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

  /** Clicks on a character in an editor. Both numbers count from 1. */
  async clickText(editor, line, column) {
    const cell = await this.page.locator("#ruler").evaluate((ruler) => [ruler.offsetWidth / 1000, ruler.offsetHeight]);
    const position = { x: 6 + (column - 0.7) * cell[0], y: 6 + (line - 0.5) * cell[1] };
    await this.page.click(`#${editor} textarea`, { position });
    await this.settle();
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

  /** Picks an item of a pane's download menu, or clicks an editor's button, and returns the file. */
  async download(...selectors) {
    const coming = this.page.waitForEvent("download");
    for (const selector of selectors) await this.page.click(selector);
    const download = await coming;
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }
}
