// A second grammar beside the first, and whether the two are equivalent.

import { compare, oneAtATime, outdate } from "./backend.js";
import { button, byId, code, element, find } from "./dom.js";
import { phrase, tr } from "./locale.js";
import { SourcePane } from "./source.js";
import { sentence } from "./widgets.js";

/** @import { Content } from "./dom.js" */
/** @import { Text, Verdict, Witness } from "./types.js" */

export class ComparePane {
  /** Called with a witness that the user wants in the input. @type {(text: string) => void} */
  onScan = () => {};
  second = new SourcePane(byId("second"), tr("Second"));

  #first;
  #by = find("#compare-by", HTMLSelectElement);
  #isOpen = false;
  #update = oneAtATime(
    byId("compare"),
    () => this.#compare(),
    (error) => show("", element("p", "complaint", ...sentence(error.message))),
  );

  /** @param {SourcePane} first */
  constructor(first) {
    this.#first = first;
    this.second.onChange = () => this.refresh();
    this.#by.addEventListener("change", () => this.refresh());
    byId("show-compare").addEventListener("click", () => {
      this.toggle(!this.#isOpen);
      byId("second").scrollIntoView({ block: "nearest" });
    });
  }

  get isOpen() {
    return this.#isOpen;
  }

  /**
   * Shows the comparison in place of the stage, or the stage again.
   * @param {boolean} isOpen
   */
  toggle(isOpen) {
    this.#isOpen = byId("stage").hidden = isOpen;
    byId("compare").hidden = !isOpen;
    byId("show-compare").ariaPressed = String(isOpen);
    this.refresh();
  }

  refresh() {
    if (!this.#isOpen) return;
    outdate("compare");
    void this.#update();
  }

  async #compare() {
    const [first, second] = [this.#first.file, this.second.file];
    if (second.text === "") {
      this.second.showProblems([], 0);
      const copy = button("link", () => this.second.showInstead(this.#first.file.text, false), tr("copy the first"));
      return show(
        "",
        element("p", "muted", ...phrase("Type or open a second grammar or automaton, or {copy}.", { copy })),
      );
    }
    const { report, verdict } = await compare([first, second], this.#by.value);
    if (first !== this.#first.file || second !== this.second.file) return;
    this.second.showReport(report);
    if (verdict) this.#showVerdict(verdict, [first, second]);
    else
      show(
        "",
        element(
          "p",
          "muted",
          report.lexer ? tr("The first grammar has errors.") : tr("The second grammar has errors."),
        ),
      );
  }

  /** @type {(verdict: Verdict, files: Text[]) => void} */
  #showVerdict({ isSame, reason, witnesses }, files) {
    const [tone, heading] =
      isSame === null
        ? ["undecided", tr("Undecided")]
        : isSame
          ? ["same", tr("Equivalent")]
          : ["different", tr("Different")];
    /** @param {Witness} witness */
    const told = (witness) => {
      const scan = button("primary", () => this.onScan(witness.text), tr("Scan it"));
      return element("section", "", element("p", "witness", code(witness.quoted), scan), tapes(witness, files));
    };
    show(tone, element("p", "", element("b", "", `${heading}:`), ` ${reason}.`), ...witnesses.map(told));
  }
}

/** @type {(tone: string, ...content: Content[]) => void} */
function show(tone, ...content) {
  byId("verdict").className = tone;
  byId("verdict").replaceChildren(...content);
}

/** @type {(witness: Witness, files: Text[]) => Content} */
function tapes({ rows }, files) {
  if (rows.length === 0) return "";
  const head = element("tr", "", ...["token", ...files.map(({ name }) => name)].map((name) => element("th", "", name)));
  const body = rows.map(({ number, tokens, isFirstDifference }) => {
    const cells = tokens.map((token) =>
      token ? [token[0], " ", code(token[1])] : [element("span", "muted", tr("no token"))],
    );
    const all = [[String(number)], ...cells].map((cell) => element("td", "", ...cell));
    return element("tr", isFirstDifference ? "lit" : "", ...all);
  });
  return element("table", "", head, ...body);
}
