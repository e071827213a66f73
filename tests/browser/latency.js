// How long the page takes to show a keystroke's result, on the paper's grammar.
//
// A time runs from the key's event to the end of the first frame in which every pane has its answer.
// With a large input, the longest gap between two frames says whether the page froze.
// The exit status is 1 if a target is missed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Explorer, file, launchBrowser, project, startServer } from "./support.js";

const [GRAMMAR, INPUT] = [project("grammars/glc.txt"), project("inputs/glc/primes.in")];
const browser = await launchBrowser();

/** Runs in the page, and leaves a promise of the next key's times there. */
function watchNextKey() {
  const endOfFrame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const isBusy = () => document.querySelector("[aria-busy=true]") !== null;
  const key = new Promise((done) => addEventListener("keydown", done, { once: true, capture: true }));
  const edit = new Promise((done) => addEventListener("input", done, { once: true }));
  window.times = Promise.all([key, edit]).then(async ([{ timeStamp }]) => {
    let [last, pause, wasBusy] = [timeStamp, 0, true];
    while (wasBusy) {
      requestAnimationFrame(() => (wasBusy = isBusy()));
      await endOfFrame();
      [pause, last] = [Math.max(pause, performance.now() - last), performance.now()];
    }
    return { result: last - timeStamp, pause };
  });
}

/** Types `keys` at an offset of an editor. What `witness` selects must change with each. */
async function measure({ input, editor, offset, keys, witness }) {
  const server = await startServer(GRAMMAR, input);
  try {
    const explorer = await Explorer.open(browser, server.url);
    await explorer.page.locator(`#${editor} textarea`).evaluate((field, offset) => {
      field.focus();
      field.setSelectionRange(offset, offset);
    }, offset);
    const samples = [];
    for (const key of keys) {
      const before = await explorer.text(witness);
      await explorer.page.evaluate(watchNextKey);
      await explorer.page.keyboard.press(key);
      samples.push(await explorer.page.evaluate(() => window.times));
      assert.notEqual(await explorer.text(witness), before);
    }
    await explorer.close();
    return samples;
  } finally {
    server.stop();
  }
}

function report(what, times, target) {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, worst] = [sorted[sorted.length >> 1], sorted.at(-1)];
  const verdict = target ? `, target ${target} ms${worst > target ? ": MISSED" : ""}` : "";
  console.log(`${what}: median ${median.toFixed(0)} ms, worst of ${times.length} ${worst.toFixed(0)} ms${verdict}`);
  if (worst > target) process.exitCode = 1;
}

const results = (samples) => samples.map((sample) => sample.result);
const typing = {
  editor: "input",
  offset: "let limit".length,
  keys: "abcdefghijklmnopqrstuvwxyz0123",
  witness: "#tape-1",
};
report("a key in the input", results(await measure({ ...typing, input: INPUT })), 50);

// Each key lengthens a keyword, so every automaton and the drawing are made anew.
const offset = readFileSync(GRAMMAR, "utf8").indexOf('"while"') + '"while'.length;
const editing = { input: INPUT, editor: "grammar", offset, keys: "abcdefghijklmno", witness: "#legend" };
report("a key in the grammar", results(await measure(editing)), 300);

const program = readFileSync(INPUT, "utf8");
const input = file("large.in", program.repeat(Math.ceil(1e6 / program.length)));
const large = await measure({ ...typing, input, keys: "abcdefghij" });
report("a key in a 1 MB input", results(large));
report(
  "the longest pause in drawing meanwhile",
  large.map((sample) => sample.pause),
  500,
);
await browser.close();
