// Ties the panes together: an edit brings new answers, and a pick or a step lights every pane.

import { Built, check, isLive, NoAnswer, oneAtATime, outdate } from "./backend.js";
import { ComparePane } from "./comparing.js";
import { setUpDocuments } from "./documents.js";
import { button, byId, countUpTo, element, find, stem } from "./dom.js";
import { areSame } from "./drafts.js";
import { setUpLayout } from "./layout.js";
import { LESSONS } from "./lessons.js";
import { NO_HIGHLIGHT, ofGrammarAt, ofState, ofSymbol, ofToken } from "./highlight.js";
import { locale, phrase, tr, translateMarkup } from "./locale.js";
import { NO_TAPE, Results } from "./results.js";
import { SourcePane } from "./source.js";
import { StagePane, tabButton, TABS } from "./stage.js";
import { Stepper } from "./stepper.js";
import { complain, offerFiles, SEVERITIES, tones } from "./widgets.js";

/** @import { Marker } from "./editor.js" */
/** @import { Highlight } from "./highlight.js" */
/** @import { Diagnostic, Document, Frame, Lexer, Tape } from "./types.js" */

document.documentElement.lang = locale;
translateMarkup(document.body);

const HINT = tr("Click a token, a state or a rule to light the other two.");
const keyCap = (/** @type {string} */ name) => element("kbd", "", name);
const STEPPING_HINT = phrase("{on} steps forwards, {back} steps back, and {end} ends.", {
  on: keyCap("."),
  back: keyCap(","),
  end: keyCap("Esc"),
});
/** @type {Lexer} */
const NO_LEXER = { classes: [], rules: [], helpers: [], sizes: [] };

const grammar = new SourcePane(byId("grammar"), tr("Grammar"));
const input = new SourcePane(byId("input"), tr("Input"));
const comparison = new ComparePane(grammar);
const stage = new StagePane(toDownload);
const stepper = new Stepper();
const results = new Results();

/** The last grammar that built. It stays on show while an edit has errors. @type {Built | null} */
let built = null;
/** The tape on show, with the lexer that made it. */
let scanned = { lexer: NO_LEXER, tape: NO_TAPE };
/** The starts of the tokens, but for the error of a mode that is never closed: it comes last, wherever its text is. */
let orderedStarts = NO_TAPE.start;
/** Whether the grammar is still to be built, because the server did not answer. */
let isBuildDue = false;
let highlight = NO_HIGHLIGHT;
/** @type {Frame | null} */
let frame = null;
/** Where stepping through the scan begins. @type {number | undefined} */
let pickedToken;

const rebuild = oneAtATime(byId("grammar"), build, (error) => {
  isBuildDue = error instanceof NoAnswer;
  grammar.showRefusal(error.message);
  showHealth("error", tr("The grammar could not be read"));
});
const rescan = oneAtATime(byId("input"), scan, (error) => {
  showTape(built?.lexer ?? NO_LEXER, NO_TAPE);
  input.showRefusal(error.message);
});

async function build() {
  const file = grammar.file;
  isBuildDue = false;
  const report = await check(file);
  if (file !== grammar.file) return;
  const { diagnostics, lexer } = report;
  grammar.showReport(report);
  const count = (/** @type {string} */ severity) => diagnostics.filter((each) => each.severity === severity).length;
  if (!lexer) {
    const errors = { count: count("error") };
    return showHealth(
      "error",
      built
        ? tr(["{count} error, so the results are old", "{count} errors, so the results are old"], errors)
        : tr(["{count} error in the grammar", "{count} errors in the grammar"], errors),
    );
  }
  const warnings = count("warning") > 0 ? `, ${SEVERITIES.warning.counted(count("warning"))}` : "";
  showHealth(
    warnings ? "warning" : "well",
    tr(["{count} kind of token", "{count} kinds of token"], { count: lexer.classes.length - 1 }) + warnings,
  );
  use(new Built(file, lexer));
}

/** A file would not say that it comes from an older grammar, so there is none of those. */
function toDownload() {
  if (built && areSame(built.grammar, grammar.file)) return built;
  const cause = built ? tr("what is on show comes from an older grammar") : tr("there are no results yet");
  throw new Error(tr("nothing was downloaded, because {cause}: mend the grammar first", { cause }));
}

/** @param {Built | null} next */
function use(next) {
  built = next;
  stepper.forget();
  clearHighlight();
  void rescan();
  stage.built = built;
  offerLesson();
}

async function scan() {
  const [asked, text] = [built, input.editor.text];
  const tape = asked ? await asked.tape(text) : NO_TAPE;
  if (asked === built && text === input.editor.text) showTape(asked?.lexer ?? NO_LEXER, tape);
}

/**
 * @param {"well" | "warning" | "error"} health
 * @param {string} words
 */
function showHealth(health, words) {
  document.body.dataset.health = health;
  byId("health").textContent = words;
}

/**
 * @param {Lexer} lexer
 * @param {Tape} tape
 */
function showTape(lexer, tape) {
  scanned = { lexer, tape };
  const stray = tape.start.findIndex((start, token) => start < tape.end[token - 1]);
  orderedStarts = stray < 0 ? tape.start : tape.start.slice(0, stray);
  if (highlight !== NO_HIGHLIGHT) setHighlight(NO_HIGHLIGHT);
  results.show(lexer, tape);
  find("small", HTMLElement, tabButton("scan")).textContent =
    built && tr(["{count} token", "{count} tokens"], { count: tape.start.length });
  /** @type {Diagnostic[]} */
  const problems = tape.errors.map(({ token, message, help }) => ({
    severity: "error",
    message,
    help,
    span: [tape.start[token], tape.end[token]],
  }));
  if (tape.isCut) {
    problems.unshift({
      severity: "warning",
      span: null,
      message: tr("the scan stops early, at the page's limit"),
      help: tr("`lexbuild GRAMMAR INPUT` scans all of it"),
    });
  }
  input.showProblems(problems, tape.errorCount + Number(tape.isCut));
  paintInput();
}

/**
 * Marks the tokens to which `classOf` gives a style class.
 * @param {(token: number) => string} classOf
 * @returns {Marker}
 */
function tokenMarker(classOf) {
  const { start, end } = scanned.tape;
  return (from, to) => {
    const first = Math.max(0, countUpTo(orderedStarts, from - 1) - 1);
    const tokens = Array.from({ length: countUpTo(orderedStarts, to) - first }, (_, index) => first + index);
    return tokens
      .map((token) => ({ start: start[token], end: end[token], className: classOf(token) }))
      .filter((mark) => mark.className);
  };
}

const isToCome = (/** @type {number} */ token) => token >= (frame?.scan?.tokensDone ?? Infinity);
const isLit = (/** @type {number} */ token) => (frame ? token === frame.scan?.token : highlight.hasToken(token));

function paintInput() {
  const { lexer, tape } = scanned;
  const tone = tones(lexer);
  input.editor.mark(
    "tokens",
    tokenMarker((token) => (isToCome(token) ? "" : tone[tape.class[token]])),
  );
  input.editor.mark("highlight", frame?.scan?.marks ?? tokenMarker((token) => (isLit(token) ? "lit" : "")));
}

/** Shows the step, or else what the user has picked, in every pane but the stage's. */
function paint() {
  const { tape } = scanned;
  const spans = frame ? (frame.spans ?? []) : highlight.spans;
  const hasPlaces = built?.grammar.text === grammar.editor.text;
  grammar.editor.mark("highlight", hasPlaces ? spans.map(([start, end]) => ({ start, end, className: "lit" })) : []);
  if (hasPlaces && spans.length > 0) grammar.editor.reveal(spans[0][0]);

  const token = tape.start.findIndex((_, token) => isLit(token));
  const symbol = frame || highlight.isOneSymbol ? (tape.symbol[token] ?? 0) : 0;
  const symbolsDone = frame?.scan
    ? tape.symbol.slice(0, frame.scan.tokensDone).reduce((a, b) => Math.max(a ?? 0, b ?? 0), 0)
    : null;
  results.tokenClass = (other) => (isLit(other) ? "lit" : isToCome(other) ? "unknown" : "");
  results.symbolClass = (other) => (other === symbol ? "lit" : other > (symbolsDone ?? Infinity) ? "unknown" : "");
  results.paint();
  if (token >= 0) results.tape.reveal(token);
  if (symbol > 0) results.symbols.reveal(symbol - 1);

  paintInput();
  const place = frame?.scan?.marks.at(-1)?.start ?? tape.start[token];
  if (place !== undefined) input.editor.reveal(place);
}

/**
 * @param {Highlight} next
 * @param {number} [token] The token that was picked, if one was.
 */
function setHighlight(next, token) {
  highlight = next;
  pickedToken = token;
  stepper.stop();
  describeHighlight();
  paint();
  void stage.refresh();
}

function describeHighlight() {
  const explain = () => {
    stage.openTab("scan");
    void stepper.start();
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  if (frame || highlight === NO_HIGHLIGHT) {
    return byId("selection").replaceChildren(element("span", "muted", ...(frame ? STEPPING_HINT : [HINT])));
  }
  const offer = pickedToken === undefined ? "" : button("link", explain, tr("Step through its scan"));
  byId("selection").replaceChildren(element("span", "", ...highlight.words), offer);
}

const clearHighlight = () => setHighlight(NO_HIGHLIGHT);

/** @param {number} token */
const pickToken = (token) => setHighlight(ofToken(scanned.lexer, scanned.tape, token), token);

/** Whether the tape comes from the grammar whose stages are on show. */
const isInStep = () => scanned.lexer === built?.lexer;

function offerLesson() {
  stepper.offer(stage.tab, LESSONS[stage.tab].invitation, built !== null);
}

function connectEditors() {
  const catchUp = () => isBuildDue && grammar.onChange();
  grammar.onChange = () => {
    clearHighlight();
    outdate("grammar");
    void rebuild();
    comparison.refresh();
  };
  input.onChange = () => {
    if (highlight !== NO_HIGHLIGHT) clearHighlight();
    stepper.forget();
    catchUp();
    void rescan();
  };
  addEventListener("focus", catchUp);
  let witness = "";
  comparison.onScan = (text) => {
    input.showInstead(text, input.file.text !== witness);
    witness = text;
    byId("input").scrollIntoView({ block: "nearest" });
  };
  grammar.editor.onCaret = (offset) => {
    if (isInStep() && built?.grammar.text === grammar.editor.text)
      setHighlight(ofGrammarAt(scanned.lexer, scanned.tape, grammar.editor.shown, offset));
  };
  input.editor.onCaret = (offset) => {
    const token = countUpTo(orderedStarts, offset) - 1;
    if (offset <= scanned.tape.end[token]) pickToken(token);
    else clearHighlight();
  };
}

function connectStage() {
  stage.onTab = () => {
    comparison.toggle(false);
    offerLesson();
  };
  stage.highlight = (shown, states) => highlight.paint(shown, states);
  stage.onPick = (shown, states, id) =>
    isInStep() && setHighlight(ofState(scanned.lexer, scanned.tape, shown, states, id));
  stepper.loadLesson = async () =>
    built && isInStep() ? LESSONS[stage.tab].load(built, input.editor.text, pickedToken) : null;
  stepper.onFrame = (next) => {
    stage.frame = frame = next;
    describeHighlight();
    paint();
  };
}

function connectResults() {
  results.tape.onPick = pickToken;
  results.symbols.onPick = (row) => setHighlight(ofSymbol(scanned.lexer, scanned.tape, row + 1));
  /** @type {(file: string, ending: string) => () => Promise<[string, string]>} */
  const tapeFile = (file, ending) => async () => {
    return [`${stem(input.file.name)}-${ending}`, await toDownload().tapeFile(input.editor.text, file)];
  };
  const both = { [tr("Tape and symbols, as JSON")]: tapeFile("json", "tape.json") };
  offerFiles("tape-files", { [tr("The tape, as CSV")]: tapeFile("tapeCsv", "tape.csv"), ...both });
  offerFiles("symbols-files", { [tr("The symbols, as CSV")]: tapeFile("symbolsCsv", "symbols.csv"), ...both });
}

function connectShortcuts() {
  /** @type {Record<string, () => void>} */
  const shortcuts = {
    ...Object.fromEntries(TABS.map((tab, index) => [index + 1, () => stage.openTab(tab)])),
    ".": () => stepper.move(1),
    ",": () => stepper.move(-1),
    t: () => stage.switchView(),
    "+": () => stage.zoom(1),
    "=": () => stage.zoom(1),
    "-": () => stage.zoom(-1),
    0: () => stage.zoom(0),
  };
  for (const action of ["input", "pointerdown"]) {
    byId("panes").addEventListener(action, () => byId("complaint").replaceChildren());
  }
  addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
    if (ctrlKey || metaKey || altKey || document.querySelector("dialog[open], :popover-open")) return;
    const isTyping = target instanceof HTMLTextAreaElement || target instanceof HTMLSelectElement;
    if (key === "Escape") clearHighlight();
    else if (!isTyping && Object.hasOwn(shortcuts, key)) shortcuts[key]();
  });
}

/** @param {Document} chosen */
function open(chosen) {
  grammar.load(chosen.grammar.name, chosen.grammar);
  input.load(chosen.grammar.name, chosen.input);
  comparison.second.load(chosen.grammar.name, chosen.second ?? { name: "second.txt", text: "" });
  showTape(NO_LEXER, NO_TAPE);
  use(null);
  outdate("grammar");
  void rebuild();
  comparison.toggle(comparison.isOpen || chosen.second !== undefined);
}

/** @returns {Document} */
function current() {
  const second = comparison.isOpen && comparison.second.file.text !== "" ? comparison.second.file : undefined;
  return { title: grammar.file.name, grammar: grammar.file, input: input.file, second };
}

document.body.classList.toggle("handout", !isLive);
stepper.onFailure = complain;
setUpLayout();
connectEditors();
connectStage();
connectResults();
connectShortcuts();
void setUpDocuments(open, current);
