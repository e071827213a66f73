// The tape and the symbol table.

import { byId, element } from "./dom.js";
import { Grid } from "./grid.js";
import { tr } from "./locale.js";
import { SEVERITIES, tones } from "./widgets.js";

/** @import { Lexer, Tape } from "./types.js" */

/** @type {Tape} */
export const NO_TAPE = {
  ...{ start: [], end: [], class: [], lexeme: [], line: [], column: [], state: [], rule: [], symbol: [] },
  ...{ lexemes: [], symbols: [], errors: [], errorCount: 0, isCut: false },
};

/**
 * A long lexeme may be cut, but no class name is.
 * @param {Lexer} lexer
 * @param {number[]} classes Those in the table.
 */
function textColumns(lexer, classes) {
  const longest = [...new Set(classes)].reduce(
    (longest, id) => Math.max(longest, lexer.classes[id].name.length),
    tr("class").length - 1,
  );
  return [
    { title: tr("class"), width: `calc(${longest + 2}ch + 10px)` },
    { title: tr("lexeme"), width: "minmax(8ch, 1fr)" },
  ];
}

/** @param {string} text */
const lexeme = (text) => (text === "" ? element("i", "muted", tr("empty")) : text);

/**
 * @param {string} title
 * @param {number} longest The length of its longest cell.
 */
const numberColumn = (title, longest) => ({
  title,
  className: "number",
  width: `${Math.max(title.length, longest) + 2}ch`,
});

export class Results {
  tape = new Grid(byId("tape"));
  symbols = new Grid(byId("symbols"));
  /** The style class of a token's row. @type {(token: number) => string} */
  tokenClass = () => "";
  /** The style class of a symbol's row, by its number. @type {(symbol: number) => string} */
  symbolClass = () => "";

  /**
   * @param {Lexer} lexer
   * @param {Tape} tape
   */
  show(lexer, tape) {
    const tone = tones(lexer);
    const tag = (/** @type {number} */ id) => element("span", tone[id], lexer.classes[id].name);
    const [count, lineDigits] = [tape.start.length, String(tape.line.at(-1) ?? 0).length];
    const columnDigits = String(tape.column.reduce((a, b) => Math.max(a, b), 10)).length;
    const countDigits = String(count).length;
    this.tape.show({
      columns: [
        numberColumn(tr("place"), lineDigits + 1 + columnDigits),
        ...textColumns(lexer, tape.class),
        numberColumn(tr("state"), 0),
        numberColumn(tr("symbol"), 0),
      ],
      count,
      cells: (token) => [
        `${tape.line[token]}:${tape.column[token]}`,
        tag(tape.class[token]),
        lexeme(tape.lexemes[tape.lexeme[token]]),
        String(tape.state[token] ?? (lexer.classes[tape.class[token]].kind === "error" ? "X" : "")),
        String(tape.symbol[token] ?? ""),
      ],
      className: (token) => this.tokenClass(token),
      whenEmpty: tr("No token yet."),
    });
    this.symbols.show({
      columns: [
        numberColumn("#", countDigits),
        ...textColumns(
          lexer,
          tape.symbols.map((symbol) => symbol.class),
        ),
        numberColumn(tr("line"), lineDigits),
        numberColumn(tr("count"), countDigits),
      ],
      count: tape.symbols.length,
      cells: (row) => {
        const symbol = tape.symbols[row];
        return [String(row + 1), tag(symbol.class), lexeme(symbol.lexeme), String(symbol.line), String(symbol.count)];
      },
      className: (row) => this.symbolClass(row + 1),
      whenEmpty: tr("No symbol yet."),
    });
    const tokens = tape.isCut
      ? tr(["the first {count} token", "the first {count} tokens"], { count })
      : tr(["{count} token", "{count} tokens"], { count });
    const errors = SEVERITIES.error.counted(tape.errorCount);
    byId("tape-count").textContent = tape.errorCount > 0 ? tr("{tokens}, with {errors}", { tokens, errors }) : tokens;
    byId("symbols-count").textContent = tr(["{count} symbol", "{count} symbols"], { count: tape.symbols.length });
  }

  paint() {
    this.tape.paint();
    this.symbols.paint();
  }
}
