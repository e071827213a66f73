// The pane of a grammar or of the input: an editor, its file and its list of problems.

import { decodeFile, isLive } from "./backend.js";
import { button, code, download, element, find } from "./dom.js";
import { areSame, Drafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { phrase, tr } from "./locale.js";
import { start } from "./start.js";
import { andMore, sentence, SEVERITIES, withCode } from "./widgets.js";

/** @import { Content } from "./dom.js" */
/** @import { Mark } from "./editor.js" */
/** @import { Diagnostic, Report, Text } from "./types.js" */

export class SourcePane {
  /** Called when the user has changed the text. */
  onChange = () => {};
  editor;

  #root;
  #notation;
  /** @type {Text} */
  #given = { name: "", text: "" };
  /** A handout has none. @type {Drafts | null} */
  #drafts = null;
  /** The drafts that the browser has no room for. They last only until the page is left. @type {Map<string, Drafts>} */
  #unsaved = new Map();
  #place = "";
  #wasGrave = false;

  /**
   * @param {HTMLElement} root
   * @param {string} title
   */
  constructor(root, title) {
    this.#root = root;
    root.append(find("#source", HTMLTemplateElement).content.cloneNode(true));
    root.ariaLabel = this.#part("textarea").ariaLabel = this.#part("h2").textContent = title;
    this.editor = new Editor(root);
    this.editor.onEdit = () => this.#change({ ...this.file, text: this.editor.text });
    if (!isLive) this.editor.forbidEdits();

    this.#notation = find(".notation select", HTMLSelectElement, root);
    this.#notation.disabled = !isLive;
    this.#notation.addEventListener("change", () =>
      this.#change({ ...this.file, notation: this.#notation.value || undefined }),
    );
    const chooser = find("input[type=file]", HTMLInputElement, root);
    chooser.addEventListener("change", () => this.#openChosen(chooser));
    this.#part(".open").addEventListener("click", () => chooser.click());
    this.#part(".save").addEventListener("click", () => download(this.file.name, this.file.text));
    this.#part(".revert").addEventListener("click", () => this.#replaceEdits(this.#original, this.#opened));
    this.#part(".close").addEventListener("click", () => this.#replaceEdits(this.#given, null));
    addEventListener("beforeunload", (event) => this.#saveAll() || event.preventDefault());
    addEventListener("visibilitychange", () => this.#saveAll());
    addEventListener("pagehide", () => this.#saveAll());
  }

  /** @returns {Text} */
  get file() {
    return this.#drafts?.current.file ?? this.#given;
  }

  /**
   * Shows a file, or the user's edited version of it.
   * @param {string} subject The grammar that it belongs with.
   * @param {Text} given
   */
  load(subject, given) {
    if (this.#drafts && !this.#drafts.save()) this.#unsaved.set(this.#place, this.#drafts);
    [this.#given, this.#place] = [given, JSON.stringify([subject, given])];
    if (isLive) this.#drafts = this.#unsaved.get(this.#place) ?? new Drafts(this.#root.id, subject, given);
    this.editor.text = this.file.text;
    this.showProblems([], 0);
    this.#showName();
    this.#offerDrafts();
  }

  /**
   * Shows another text, and offers the way back to the user's edits.
   * @param {string} text
   * @param {boolean} keepsEdits
   */
  showInstead(text, keepsEdits) {
    if (keepsEdits && !this.#setAside()) return;
    this.editor.text = text;
    this.#change({ ...this.file, text });
    this.#offerDrafts();
  }

  /**
   * Shows a grammar's problems, and the notation in which it was read.
   * @param {Report} report
   */
  showReport({ diagnostics, diagnosticCount, notation, notations = [] }) {
    this.showProblems(diagnostics, diagnosticCount);
    const chosen = this.file.notation ?? "";
    const detected = chosen ? tr("whichever it seems to be") : (notation ?? tr("no notation that lexbuild knows"));
    const group = element("optgroup", "", ...notations.map(([name, words]) => new Option(words, name)));
    group.label = tr("Always as");
    this.#notation.replaceChildren(new Option(detected, ""), group);
    this.#notation.value = chosen;
    this.#part(".notation").hidden = false;
  }

  /**
   * Lists problems under the editor, and marks their places in it.
   * @param {Diagnostic[]} problems
   * @param {number} total How many there are, with those left out.
   */
  showProblems(problems, total) {
    const details = find("details", HTMLDetailsElement, this.#root);
    const groups = [...Map.groupBy(problems, (problem) => problem.severity)];
    const counts = groups.map(([severity, group]) => SEVERITIES[severity].counted(group.length));
    if (total > problems.length) counts.push(andMore(total - problems.length));
    this.#part("summary").textContent = counts.join(", ");
    this.#part(".problems ul").replaceChildren(...problems.map((problem) => this.#listItem(problem)));
    details.hidden = total === 0;
    // Notes are often meant, so they wait to be asked for. The user's own choice holds while the gravity does.
    const isGrave = problems.some((problem) => problem.severity !== "note");
    if (isGrave !== this.#wasGrave) details.open = this.#wasGrave = isGrave;
    /** @type {Mark[]} */
    const marks = [];
    for (const { span, severity } of problems) {
      if (span) marks.push({ start: span[0], end: span[1], className: severity });
    }
    this.editor.markFaults(marks);
  }

  /** @param {string} message Why the text could not be used at all. */
  showRefusal(message) {
    this.showProblems([{ severity: "error", message, span: null }], 1);
  }

  /** @param {Diagnostic} problem */
  #listItem({ severity, message, span, help, example, related = [] }) {
    const item = element("li", severity, element("b", "", SEVERITIES[severity].name), " ");
    if (span) item.append(this.#link(span[0]), " ");
    item.append(message);
    for (const { span, label } of related) item.append(element("p", "", this.#link(span[0]), " ", label));
    if (typeof example === "string")
      item.append(element("p", "", ...phrase("For example: {example}", { example: code(example) })));
    if (help) item.append(element("p", "", ...withCode(help)));
    return item;
  }

  /** @param {number} offset */
  #link(offset) {
    return button(
      "link",
      () => this.editor.goTo(offset),
      tr("line {line}", { line: String(this.editor.lineOf(offset)) }),
    );
  }

  /**
   * Says something above the editor, which leaves its problems as they are.
   * @param {Content[]} content
   */
  #showNotice(...content) {
    this.#part(".notice").replaceChildren(...content);
  }

  #offerDrafts() {
    const [drafts, others] = [this.#drafts, this.#drafts?.others ?? []];
    if (!drafts || others.length === 0) return this.#showNotice();
    const [draft] = others;
    const resume = () => {
      if (!this.#setAside()) return;
      drafts.resume(draft);
      this.editor.text = draft.file.text;
      this.#changed();
      this.#offerDrafts();
    };
    const discard = () => {
      drafts.discard(draft);
      this.#offerDrafts();
    };
    const time = new Date(draft.time).toLocaleString(start.locale ?? [], { dateStyle: "medium", timeStyle: "short" });
    const values = { name: draft.file.name, time, count: others.length - 1 };
    const kept =
      others.length > 1
        ? tr(
            [
              "Your other edits of {name} are kept, from {time}, and {count} older version.",
              "Your other edits of {name} are kept, from {time}, and {count} older versions.",
            ],
            values,
          )
        : tr("Your other edits of {name} are kept, from {time}.", values);
    this.#showNotice(
      element("span", "", kept),
      button("link", resume, tr("Restore")),
      button("link", discard, tr("Discard")),
    );
  }

  /** @param {HTMLInputElement} chooser */
  async #openChosen(chooser) {
    const file = chooser.files?.[0];
    if (!file) return;
    this.#part(".bar").ariaBusy = "true";
    try {
      const opened = { name: file.name, text: await decodeFile(file) };
      this.#replaceEdits(opened, opened);
    } catch (error) {
      const words = sentence(error instanceof Error ? error.message : String(error));
      this.#showNotice(
        element("span", "complaint", tr("Cannot open {name}.", { name: file.name }), " ", ...words),
        button("link", () => this.#offerDrafts(), "OK"),
      );
    }
    chooser.value = "";
    this.#part(".bar").ariaBusy = "false";
  }

  /** @type {(file: Text, opened: Text | null) => void} */
  #replaceEdits(file, opened) {
    if (this.#isEdited && !this.#confirmLoss()) return;
    this.editor.text = file.text;
    this.#change(file, opened);
    this.#offerDrafts();
  }

  /** Returns whether the text may be replaced: its edits are stored, or the user can do without them. */
  #setAside() {
    return this.#drafts?.setAside() || this.#confirmLoss();
  }

  #confirmLoss() {
    return confirm(tr("Discard your changes to {name}?", { name: this.file.name }));
  }

  #saveAll() {
    return [this.#drafts, ...this.#unsaved.values()].map((drafts) => drafts?.save() ?? true).every(Boolean);
  }

  get #opened() {
    return this.#drafts?.current.opened ?? null;
  }

  get #original() {
    return this.#opened ?? this.#given;
  }

  get #isEdited() {
    return !areSame(this.file, this.#original);
  }

  /** @type {(file: Text, opened?: Text | null) => void} */
  #change(file, opened) {
    this.#drafts?.edit(file, opened);
    this.#changed();
  }

  #changed() {
    this.#showName();
    this.onChange();
  }

  #showName() {
    const name = this.#part(".file-name");
    name.textContent = name.title = this.#isEdited ? tr("{name}, edited", { name: this.file.name }) : this.file.name;
    this.#part(".revert").hidden = !this.#isEdited;
    this.#part(".close").hidden = this.#isEdited || this.#opened === null;
  }

  /** @param {string} selector */
  #part(selector) {
    return find(selector, HTMLElement, this.#root);
  }
}
