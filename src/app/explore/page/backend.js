// Where answers come from: the server, workers that run lexbuild in the browser, or the list in a handout.

import { locale, tr, translation } from "./locale.js";
import { unpack } from "./packing.js";
import { start } from "./start.js";
import { Workers } from "./workers.js";

/** @import { Chapter, Comparison, Document, Drawing, Lexer, Part, Report } from "./types.js" */
/** @import { Stage, State, Table, Tape, Text } from "./types.js" */
/** @typedef {{ask: string, [field: string]: unknown}} Question */
/** @typedef {{questions: Question[], answer?: unknown, refusal?: string}} Entry */

/** One byte more than `Text::MAX_SIZE`, which is enough to be told that a file is too large. */
const MAX_BYTES_READ = (2 << 20) + 1;

const workers = document.getElementById("engine") && new Workers();
/** The page as it came, before any script has changed it. */
const pristine = workers && /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));

export const documents = start.documents;
export const isLive = start.handout === null;

/** A failure that says nothing about the texts, so asking again may help. */
export class NoAnswer extends Error {}

/** @param {Question} question */
function keyOf(question) {
  const fields = Object.keys(question).filter((field) => field !== "input");
  return JSON.stringify(question, fields.sort());
}

/** @param {string[]} packs An answer in a later one replaces that in an earlier. */
async function readHandout(packs) {
  /** @type {Entry[]} */
  const entries = (await Promise.all(packs.map((packed) => unpack(packed)))).flatMap((bytes) =>
    JSON.parse(new TextDecoder().decode(bytes)),
  );
  return new Map(entries.flatMap((entry) => entry.questions.map((question) => [keyOf(question), entry])));
}

const handout = start.handout === null ? null : readHandout([start.handout, translation?.answers ?? []].flat());

/**
 * @param {string} route
 * @param {string | ArrayBuffer} body
 * @param {string} kind What is asked, by which the work is shared out.
 * @returns {Promise<any>}
 */
async function post(route, body, kind = route) {
  if (workers) return JSON.parse(await workers.run(route, body, kind));
  const request = { method: "POST", headers: { "Content-Type": "application/json", "Accept-Language": locale }, body };
  const response = await fetch(`/${route}`, request).catch(() => {
    throw new NoAnswer(tr("the server does not answer: start `lexbuild explore` again"));
  });
  if (!response.ok) throw new (response.status === 503 ? NoAnswer : Error)(await response.text());
  return response.json();
}

/**
 * Half of a surrogate pair is no character, and has no place in JSON for Rust.
 * @param {unknown} value
 */
const asJson = (value) => JSON.stringify(value, (_, part) => (typeof part === "string" ? part.toWellFormed() : part));

/**
 * @param {Text} grammar
 * @param {Question} question
 * @returns {Promise<any>}
 */
async function ask(grammar, question) {
  if (!handout) return post("ask", asJson({ grammar, question }), question.ask);
  const entry = (await handout).get(keyOf(question)) ?? { refusal: tr("this file leaves that out to stay small") };
  if ("answer" in entry) return entry.answer;
  throw new Error(entry.refusal);
}

/** @type {(grammar: Text) => Promise<Report>} */
export const check = (grammar) => ask(grammar, { ask: "grammar" });

/** @type {(grammars: [Text, Text], by: string) => Promise<Comparison>} */
export const compare = (grammars, by) => post("compare", asJson({ grammars, by }));

/** @type {(file: File) => Promise<string>} */
export const decodeFile = async (file) => post("decode", await file.slice(0, MAX_BYTES_READ).arrayBuffer());

/**
 * Says that an edit has outdated what was asked, so that a slow answer is not waited for.
 * @param {"grammar" | "compare"} kind
 */
export const outdate = (kind) => workers?.outdate(kind);

/**
 * A page that opens with these texts. The server has no lexbuild for browsers to put in it, and makes a handout.
 * @param {Document} current
 * @returns {Promise<string>}
 */
export async function pageWith(current) {
  if (!pristine) return post("handout", asJson(current));
  const others = documents.filter(({ title }) => title !== current.title);
  const data = asJson({ ...start, documents: [current, ...others] });
  // With no `<` in it, no text of the user's can end the element.
  pristine.querySelector("#start")?.replaceChildren(data.replaceAll("<", "\\u003c"));
  // eslint-disable-next-line no-restricted-properties -- Markup is read here, and none is made of text.
  return `<!doctype html>\n${pristine.outerHTML}`;
}

/** A grammar that builds, and all that can be asked about it. */
export class Built {
  /** @type {Map<string, any>} */
  #answers = new Map();

  /**
   * @param {Text} grammar
   * @param {Lexer} lexer
   */
  constructor(grammar, lexer) {
    this.grammar = grammar;
    this.lexer = lexer;
  }

  /** @type {(stage: Stage) => Promise<State[]>} */
  states = (stage) => this.#askOnce({ ask: "states", stage });

  /** @type {(stage: Stage) => Promise<any>} */
  lesson = (stage) => this.#askOnce({ ask: "lesson", stage });

  /** @type {(part: Part) => Promise<Table>} */
  table = (part) => this.#askOnce({ ask: "table", ...part });

  /** @type {(part: Part, around: number | null) => Promise<Drawing>} */
  drawing = (part, around) => this.#askOnce({ ask: "drawing", ...part, around });

  /** @type {(part: Part, format: string) => Promise<string>} */
  stageFile = (part, format) => ask(this.grammar, { ask: "stageFile", ...part, format });

  /** @type {(input: string) => Promise<Tape>} */
  tape = (input) => ask(this.grammar, { ask: "tape", input });

  /** @type {(input: string, file: string) => Promise<string>} */
  tapeFile = (input, file) => ask(this.grammar, { ask: "tapeFile", input, file });

  /** @type {(input: string, chapter: number) => Promise<Chapter>} */
  walks = (input, chapter) => ask(this.grammar, { ask: "walks", input, chapter });

  /** @param {Question} question */
  async #askOnce(question) {
    const key = keyOf(question);
    if (!this.#answers.has(key)) this.#answers.set(key, await ask(this.grammar, question));
    return this.#answers.get(key);
  }
}

/**
 * Makes a task run one at a time. All calls that come while it runs add up to one more run, so fast
 * typing builds no queue. Meanwhile `pane` is marked as busy.
 * @param {HTMLElement} pane
 * @param {() => Promise<void>} task
 * @param {(error: Error) => void} onFailure Not told of a run that another follows.
 */
export function oneAtATime(pane, task, onFailure) {
  let isDue = false;
  return async () => {
    isDue = true;
    if (pane.ariaBusy === "true") return;
    pane.ariaBusy = "true";
    while (isDue) {
      isDue = false;
      await task().catch((error) => isDue || onFailure(error));
    }
    pane.ariaBusy = "false";
  };
}
