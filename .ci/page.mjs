// Puts the page and lexbuild, as WebAssembly, into one file. `.ci/dist page` runs it.
//
//     node .ci/page.mjs FOLDER_FROM_WASM_BINDGEN FILE.html

import assert from "node:assert/strict";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { runInThisContext } from "node:vm";
import { gzipSync } from "node:zlib";

const MOST_BYTES = 2_500_000;
/** The page runs what it holds, and can reach nothing else. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval' data:; worker-src blob:; " +
  "style-src 'unsafe-inline'; img-src data:; base-uri 'none'";

const [bound, target] = process.argv.slice(2);
const folder = path.join(import.meta.dirname, "../src/app/explore/page");
/** @param {string} name */
const source = (name) => readFileSync(path.join(folder, name), "utf8");
const glue = readFileSync(path.join(bound, "lexbuild.js"), "utf8");
const wasm = readFileSync(path.join(bound, "lexbuild_bg.wasm"));

/**
 * With no `<` in it, nothing in the value can end its element.
 * @param {unknown} value
 */
const asJson = (value) => JSON.stringify(value).replaceAll("<", "\\u003c");

function start() {
  const lexbuild = runInThisContext(`${glue}; wasm_bindgen`);
  lexbuild.initSync({ module: wasm });
  return JSON.parse(lexbuild.start());
}

/** Gives each module as a `data:` URL, so they stay modules. */
function importMap() {
  const names = readdirSync(folder).filter((name) => name.endsWith(".js") && name !== "worker.js");
  const entries = names.sort().map((name) => {
    const text = source(name).replaceAll('from "./', 'from "lexbuild/');
    return [`lexbuild/${name}`, `data:text/javascript;charset=utf-8;base64,${Buffer.from(text).toString("base64")}`];
  });
  return { imports: Object.fromEntries(entries) };
}

const styles = ["page.css", "editor.css", "stage.css", "compare.css", "narrow.css"].map(source).join("");
const worker = `${glue}\n${source("worker.js")}`;
assert(!/<\/script|<!--/i.test(worker), "the worker's script would end its element");
const resources = `<meta http-equiv="Content-Security-Policy" content="${POLICY}" />
    <style>${styles}</style>
    <script type="importmap">${asJson(importMap())}</script>
    <script type="module">import "lexbuild/main.js";</script>
    <script id="start" type="application/json">${asJson(start())}</script>
    <script id="worker" type="text/plain">${worker}</script>
    <script id="engine" type="text/plain">${gzipSync(wasm, { level: 9 }).toString("base64url")}</script>`;
const html = Buffer.from(source("index.html").replace("<!-- resources -->", () => resources));

assert(html.length < MOST_BYTES, `the page has ${html.length} bytes, which passes the limit of ${MOST_BYTES}`);
writeFileSync(`${target}.part`, html);
renameSync(`${target}.part`, target);
console.log(`${target}: ${html.length.toLocaleString("en")} bytes`);
