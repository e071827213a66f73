// The pane that shows one stage, as a drawing or as a table.

import { oneAtATime } from "./backend.js";
import { byId, element, find, onKeys, stem } from "./dom.js";
import { DrawingView } from "./drawing.js";
import { Grid } from "./grid.js";
import { tr } from "./locale.js";
import { recall, remember } from "./storage.js";
import { complain, offerFiles, sentence } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Frame, Paint, Part, Stage, State, Tab, Table } from "./types.js" */

/** @type {Tab[]} */
export const TABS = ["nfa", "dfa", "pruned", "minimal", "scan"];
const ZOOM_STEP = 1.25;
const WIDEST_COLUMN = 36;
const MAX_TOKENS_OFFERED = 2000;

export class StagePane {
  onTab = () => {};
  /** @type {(stage: Stage, states: State[], state: number) => void} */
  onPick = () => {};
  /** How states are lit when no step is shown. @type {(stage: Stage, states: State[]) => Paint} */
  highlight = () => ({ state: () => "" });
  /** Brings the pane up to date. */
  refresh = oneAtATime(
    byId("stage"),
    () => this.#show(),
    (error) => this.#showRefusal(error.message),
  );

  /** @type {Tab} */
  tab = TABS.find((tab) => tab === recall("tab")) ?? "scan";
  /** @type {Built | null} */
  #built = null;
  /** @type {Frame | null} */
  #frame = null;
  #isTable = false;
  #hasErrorState = false;
  #tokens = find("#token", HTMLSelectElement);
  #drawing = new DrawingView(byId("drawing"));
  #grid = new Grid(byId("transitions"));
  /** The state whose neighbourhood is drawn, and the part in which it was chosen. */
  #neighbourhood = { subject: "", around: /** @type {number | null} */ (null) };

  /** @param {() => Built} toDownload The grammar whose stages may be downloaded. It throws if there is none. */
  constructor(toDownload) {
    for (const tab of TABS) tabButton(tab).addEventListener("click", () => this.openTab(tab));
    /** @param {number} direction */
    const toNeighbour = (direction) => () => {
      this.openTab(TABS[(TABS.indexOf(this.tab) + direction + TABS.length) % TABS.length]);
      tabButton(this.tab).focus();
    };
    onKeys(byId("tabs"), { ArrowLeft: toNeighbour(-1), ArrowRight: toNeighbour(1) });
    onKeys(byId("drawing"), { n: () => this.#pickNext(1), p: () => this.#pickNext(-1) });
    this.#tokens.addEventListener("change", this.refresh);
    const actions = {
      "as-drawing": () => this.switchView(false),
      "as-table": () => this.switchView(true),
      "zoom-in": () => this.zoom(1),
      "zoom-out": () => this.zoom(-1),
      "zoom-fit": () => this.zoom(0),
      "error-state": () => {
        this.#hasErrorState = !this.#hasErrorState;
        void this.refresh();
      },
    };
    for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
    this.#offerFiles(toDownload);
    this.#showControls();
  }

  /** @param {Built | null} built */
  set built(built) {
    this.#built = built;
    this.#neighbourhood.around = null;
    for (const [index, tab] of TABS.slice(0, -1).entries()) {
      find("small", HTMLElement, tabButton(tab)).textContent =
        built && tr(["{count} state", "{count} states"], { count: built.lexer.sizes[index] });
    }
    this.#listTokens();
    void this.refresh();
  }

  /** @param {Frame | null} frame */
  set frame(frame) {
    this.#frame = frame;
    void this.refresh();
  }

  /** @param {Tab} tab */
  openTab(tab) {
    this.tab = tab;
    remember("tab", tab);
    this.onTab();
    void this.refresh();
  }

  switchView(isTable = !this.#isTable) {
    this.#isTable = isTable;
    void this.refresh();
  }

  /** @param {number} direction With 0, everything is shown. */
  zoom(direction) {
    const view = this.#isTable ? this.#grid : this.#drawing;
    if (direction === 0) view.resetZoom();
    else view.zoomBy(ZOOM_STEP ** direction);
  }

  /** A step is always shown on a whole stage. @returns {Part} */
  get #part() {
    if (this.#frame) return { stage: this.#frame.stage, rule: null, errorState: false };
    const rule = this.#tokens.value ? Number(this.#tokens.value) : null;
    return { stage: this.tab === "scan" ? "pruned" : this.tab, rule, errorState: this.#hasErrorState };
  }

  /**
   * Picks the states of the part in turn, drawn or not.
   * @param {number} direction
   */
  async #pickNext(direction) {
    const [built, part] = [this.#built, this.#part];
    if (!built) return;
    try {
      const states = await built.states(part.stage);
      const inPart = part.rule === null ? [...states.keys()] : (await built.table(part)).states;
      const ids = inPart.filter((id) => id < states.length);
      const place = ids.indexOf((this.#frame?.paint ?? this.highlight(part.stage, states)).focus ?? -1);
      const next = ids.at(place < 0 ? Math.min(0, direction) : (place + direction) % ids.length);
      if (next !== undefined && built === this.#built) this.onPick(part.stage, states, next);
    } catch (error) {
      complain(/** @type {Error} */ (error));
    }
  }

  #listTokens() {
    const { rules = [], classes = [] } = this.#built?.lexer ?? {};
    const chosen = this.#tokens.value && this.#tokens.selectedOptions[0].text;
    /** @type {Map<string, HTMLOptionElement>} */
    const options = new Map();
    for (const [index, rule] of rules.slice(0, MAX_TOKENS_OFFERED).entries()) {
      const name = rule.class === null ? rule.name : classes[rule.class].name;
      if (!options.has(name)) options.set(name, new Option(name, String(index), false, name === chosen));
    }
    this.#tokens.replaceChildren(new Option(tr("All tokens"), ""));
    options.forEach((option) => this.#tokens.append(option));
  }

  #showControls() {
    for (const tab of TABS) {
      tabButton(tab).ariaSelected = String(tab === this.tab);
      tabButton(tab).tabIndex = tab === this.tab ? 0 : -1;
    }
    byId("as-drawing").ariaPressed = String(!this.#isTable);
    byId("as-table").ariaPressed = String(this.#isTable);
    byId("error-state").ariaPressed = String(this.#part.errorState);
    this.#tokens.disabled = this.#frame !== null;
    find("#error-state", HTMLButtonElement).disabled = this.#frame !== null;
  }

  async #show() {
    this.#showControls();
    const [built, part, frame] = [this.#built, this.#part, this.#frame];
    if (!built) throw new Error(tr("the automaton appears once the grammar is built with no error"));
    const states = await built.states(part.stage);
    const paint = frame?.paint ?? this.highlight(part.stage, states);
    /** @param {number} state */
    const pick = (state) => state < states.length && this.onPick(part.stage, states, state);
    if (this.#isTable) this.#showTable(await built.table(part), paint, pick);
    else await this.#showDrawing(built, part, paint, pick);
  }

  /**
   * @param {Built} built
   * @param {Part} part
   * @param {Paint} paint
   * @param {(state: number) => void} pick
   */
  async #showDrawing(built, part, paint, pick) {
    const subject = JSON.stringify([built.grammar.name, part]);
    if (subject !== this.#neighbourhood.subject) this.#neighbourhood = { subject, around: null };
    const [neighbourhood, { focus }] = [this.#neighbourhood, paint];
    if (focus === undefined) neighbourhood.around = null;
    const draw = async () => {
      const { svg } = await built.drawing(part, neighbourhood.around);
      this.#uncover("drawing");
      this.#drawing.show(svg, `${subject} ${neighbourhood.around}`);
    };
    await draw();
    if (focus !== undefined && !this.#drawing.holds(focus) && (await built.drawing(part, null)).isPartial) {
      // The state may lie outside a token's part, or its neighbourhood outside an exported file.
      const isThere = await built.drawing(part, focus).then(Boolean, () => false);
      if (isThere && built === this.#built) neighbourhood.around = focus;
      await draw();
    }
    this.#showCaption(this.#drawing.caption.title, this.#drawing.caption.legend);
    this.#drawing.onPick = pick;
    this.#drawing.paint(paint);
  }

  /**
   * @param {Table} table
   * @param {Paint} paint
   * @param {(state: number) => void} pick
   */
  #showTable({ title, header, transitionColumns, states, rows, notes }, paint, pick) {
    this.#uncover("transitions");
    this.#showCaption(title, notes.join(" "));
    const columns = header.map((title, column) => {
      const longest = rows.reduce((longest, row) => Math.max(longest, row[column].length), title.length);
      const className = column === 0 ? "state-name" : column <= transitionColumns ? "target" : "";
      return { title, className, width: `${Math.min(longest, WIDEST_COLUMN) + 2.5}ch` };
    });
    const { badge } = paint;
    if (badge) columns.splice(1, 0, { title: tr("block"), className: "block-name", width: "7.5ch" });
    const cells = (/** @type {number} */ row) => (badge ? rows[row].toSpliced(1, 0, badge(states[row])) : rows[row]);
    const className = (/** @type {number} */ row) => paint.state(states[row]);
    this.#grid.show({ columns, count: rows.length, cells, className, whenEmpty: "" });
    this.#grid.onPick = (row) => pick(states[row]);
    if (paint.focus !== undefined && states.includes(paint.focus)) this.#grid.reveal(states.indexOf(paint.focus));
  }

  /** @param {string} message */
  #showRefusal(message) {
    this.#uncover("refusal");
    byId("refusal").replaceChildren(...sentence(message));
    byId("legend").replaceChildren();
  }

  /** @param {string} shown */
  #uncover(shown) {
    for (const id of ["drawing", "transitions", "refusal"]) byId(id).hidden = id !== shown;
  }

  /** @type {(title: string, notes: string) => void} */
  #showCaption = (title, notes) => byId("legend").replaceChildren(element("b", "", `${title}.`), " ", notes);

  /** @param {() => Built} toDownload */
  #offerFiles(toDownload) {
    /** @type {(format: string) => () => Promise<[string, string]>} */
    const file = (format) => async () => {
      const [built, part] = [toDownload(), this.#part];
      const around = format === "svg" && !this.#isTable ? this.#neighbourhood.around : null;
      const token = part.rule === null ? "" : asFileName(this.#tokens.selectedOptions[0].text);
      const words = [token, part.errorState ? "error-state" : "", around === null ? "" : `around-${around}`];
      const name = [stem(built.grammar.name), part.stage, ...words.filter(Boolean)].join("-");
      const content = format === "svg" ? (await built.drawing(part, around)).svg : await built.stageFile(part, format);
      return [`${name}.${format}`, content];
    };
    offerFiles("stage-files", {
      [tr("The drawing, as SVG")]: file("svg"),
      [tr("The table, as CSV")]: file("csv"),
      [tr("For Graphviz")]: file("dot"),
      [tr("For JFLAP")]: file("jff"),
      [tr("As JSON")]: file("json"),
    });
  }
}

/**
 * `<name>` gives `name`, and `<=` gives `3c3d`: signs are spelled by their codes, so that no two tokens share a file.
 * @param {string} token
 */
function asFileName(token) {
  const bare = token.replace(/^<(.*[\p{L}\p{N}].*)>$/u, "$1").slice(0, 40);
  return bare.replace(/[^\p{L}\p{N}_-]/gu, (sign) => sign.codePointAt(0)?.toString(16) ?? "");
}

/** @param {Tab} tab */
export const tabButton = (tab) => find(`[data-tab=${tab}]`, HTMLButtonElement);
