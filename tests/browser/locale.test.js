// The page in Portuguese: whose choice counts, and that page.po has every message and no other.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { FILES, testOn } from "./pages.js";
import { project } from "./support.js";

const FOLDER = project("src/app/explore/page");
const ENGLISH = /\b(the|is|of|and|with|that|it|not|state|step)\b/i;
/** Firefox's driver cannot change the language. */
const CHROMIUM = ["server", "handout", "file"];

/** The first literal in each call of `tr` or `phrase`. */
function messagesOfScripts() {
  const scripts = readdirSync(FOLDER).filter((name) => name.endsWith(".js"));
  const source = scripts.map((name) => readFileSync(`${FOLDER}/${name}`, "utf8")).join("");
  return [...source.matchAll(/\b(?:tr|phrase)\([\s[]*("(?:[^"\\]|\\.)*")/g)].map(([, literal]) => JSON.parse(literal));
}

async function messagesOfMarkup(html) {
  const { translateMarkup } = await import("/locale.js");
  const messages = [];
  translateMarkup(new DOMParser().parseFromString(html, "text/html").body, (message) => (messages.push(message), []));
  return messages;
}

testOn(["server"], "every message is translated, and nothing else is", async (open) => {
  const { page } = await open();
  const markup = await page.evaluate(messagesOfMarkup, readFileSync(`${FOLDER}/index.html`, "utf8"));
  const used = new Set([...messagesOfScripts(), ...markup]);
  const entries = readFileSync(project("locales/pt/page.po"), "utf8").matchAll(/^msgid (".+")$/gm);
  const known = new Set([...entries].map(([, literal]) => JSON.parse(literal)));
  const lacking = (all, some) => [...all].filter((message) => !some.has(message));
  assert.deepEqual({ missing: lacking(used, known), unused: lacking(known, used) }, { missing: [], unused: [] });
});

testOn(CHROMIUM, "a Portuguese browser sees no English, at any step of any stage", async (open) => {
  const explorer = await open(FILES, { locale: "pt-BR" });
  const expectNoEnglish = async () => assert.doesNotMatch(await explorer.page.innerText("body"), ENGLISH);
  assert.equal(await explorer.page.getAttribute("html", "lang"), "pt");
  assert.match(await explorer.text("#tabs"), /AFND.*AFD.*Podado/s);
  assert.match(await explorer.text("#grammar .problems"), /<unused> é inalcançável/);
  for (const stage of "12345") {
    await explorer.press(stage);
    do {
      await explorer.press(".");
      await expectNoEnglish();
    } while ((await explorer.page.getAttribute("#step-on", "aria-disabled")) === "false");
  }
  await explorer.press("Escape", "t");
  await explorer.click("#show-help");
  await expectNoEnglish();
});

testOn(["server", "handout"], "--locale overrides the browser, and downloads stay as they are", async (open) => {
  const [english, portuguese] = [
    await open([...FILES, "--locale", "en"], { locale: "pt-PT" }),
    await open([...FILES, "--locale", "pt"], { locale: "en-US" }),
  ];
  assert.deepEqual(
    [await english.text("#tape-title"), await portuguese.text("#tape-title")],
    ["Tape", "Fita de saída"],
  );
  assert.match(await english.text("#grammar .problems"), /is unreachable/);
  assert.match(await portuguese.text("#grammar .problems"), /é inalcançável/);
  for (const [menu, item] of [
    ["tape", "JSON"],
    ["stage", "CSV"],
  ]) {
    assert.deepEqual(await portuguese.fromMenu(menu, item), await english.fromMenu(menu, item));
  }
});
