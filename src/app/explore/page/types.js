// The shapes of what lexbuild sends, and of what the page's modules hand each other.
// Offsets count as a text field does. States, rules and classes are indices into their lists.

/** @import { Content } from "./dom.js" */
/** @import { Mark } from "./editor.js" */

/** @typedef {[start: number, end: number]} Span */
/** @typedef {{name: string, text: string, notation?: string}} Text The user may choose a grammar's notation. */
/** @typedef {{title: string, grammar: Text, input: Text, second?: Text}} Document The second is to compare with. */
/** @typedef {"nfa" | "dfa" | "pruned" | "minimal"} Stage */
/** @typedef {Stage | "scan"} Tab */
/** @typedef {{stage: Stage, rule: number | null, errorState: boolean}} Part A stage, or the part for a rule's token. */

/**
 * @typedef {object} Diagnostic
 * @property {"error" | "warning" | "note"} severity
 * @property {string} message
 * @property {Span | null} span
 * @property {{span: Span, label: string}[]} [related]
 * @property {string | null} [help]
 * @property {string | null} [example]
 */

/**
 * @typedef {object} Definition
 * @property {string} name
 * @property {Span} span Its head, or a literal's first occurrence.
 * @property {number} end Where its body ends.
 * @property {number[]} mentions Helpers.
 */

/**
 * @typedef {object} Lexer
 * @property {{name: string, kind: "keyword" | "sign" | "pattern" | "error"}[]} classes
 * @property {(Definition & {class: number | null})[]} rules A skip rule has no class.
 * @property {Definition[]} helpers
 * @property {number[]} sizes The states of each stage.
 */

/**
 * @typedef {object} Report
 * @property {string | null} notation The one in which the grammar was read, in words.
 * @property {[name: string, words: string][]} [notations] Those to choose from. A handout has none.
 * @property {Diagnostic[]} diagnostics
 * @property {number} diagnosticCount
 * @property {Lexer | null} lexer
 */

/** @typedef {{number: number, tokens: ([name: string, lexeme: string] | null)[], isFirstDifference: boolean}} Row */
/** @typedef {{text: string, quoted: string, rows: Row[]}} Witness */
/** @typedef {{isSame: boolean | null, reason: string, witnesses: Witness[]}} Verdict */
/** @typedef {{report: Report, verdict: Verdict | null}} Comparison The report is on the second grammar. */

/**
 * @typedef {object} State
 * @property {string} name
 * @property {string | null} origin Its rule, its subset, or the states that it merges.
 * @property {boolean} isStart
 * @property {number[]} accepts The rules that win in it.
 * @property {number[]} towards The rules that it has a part in.
 * @property {number[]} helpers The helpers that it comes from.
 * @property {number[]} pruned The states of the pruned DFA that it stands for.
 */

/**
 * @typedef {object} Tape One list for each column.
 * @property {number[]} start
 * @property {number[]} end
 * @property {number[]} class
 * @property {number[]} lexeme Indices into `lexemes`.
 * @property {number[]} line
 * @property {number[]} column
 * @property {(number | null)[]} state
 * @property {(number | null)[]} rule
 * @property {(number | null)[]} symbol
 * @property {string[]} lexemes
 * @property {{class: number, lexeme: string, line: number, count: number}[]} symbols
 * @property {{token: number, message: string, help: string | null}[]} errors The first of them.
 * @property {number} errorCount
 * @property {boolean} isCut
 */

/**
 * @typedef {object} Table
 * @property {string} title
 * @property {string[]} header
 * @property {number} transitionColumns How many columns after the first hold targets.
 * @property {number[]} states The state of each row.
 * @property {string[][]} rows
 * @property {string[]} notes
 */

/** @typedef {{svg: string, isPartial: boolean}} Drawing */

/**
 * @typedef {object} Expansion One step of the subset construction.
 * @property {number | null} state None at the start.
 * @property {{label: string, to: number}[]} row
 * @property {number[]} stack Its top, afterwards.
 * @property {number} stackSize
 * @property {number} known How many states have been met.
 */

/** @typedef {{unreachable: number[], rounds: number[][], dead: number[]}} Pruning */
/** @typedef {{block: number, moved: number[], label: string, witnesses: {state: number, to: number | null}[]}} Split */
/** @typedef {{firstBlocks: number[], splits: Split[]}} Minimization */

/**
 * @typedef {object} Trace
 * @property {number} start
 * @property {number} from
 * @property {{char: string, span: Span, state: number, accepts: boolean}[]} moves
 * @property {number} omitted How many moves are left out of the middle.
 * @property {number | null} acceptedIn
 * @property {string | null} stoppedBy
 * @property {true} [isKnownToFail] There is an edge for `stoppedBy`, but an earlier walk found no match along it.
 * @property {Span} givenBack
 */

/**
 * @typedef {object} Walk One search for the longest match.
 * @property {Span} span
 * @property {string} headline
 * @property {{key: string, label: string, text: string}[]} facts The key is the label in English.
 * @property {Trace | null} trace None for what the end of the input brings about.
 * @property {number} tokensBefore
 * @property {boolean} isToken
 * @property {number | null} rule
 */

/** @typedef {{walks: Walk[], hasNext: boolean}} Chapter */

/**
 * @typedef {object} Paint Style classes for the states and edges of a drawing, and for the rows of a table.
 * @property {(state: number) => string} state
 * @property {(from: number, to: number) => string} [edge]
 * @property {(state: number) => string} [badge] The name of a state's block, to stand beside it.
 * @property {number} [focus] The state to keep in view.
 */

/**
 * @typedef {object} Frame One step, ready to be shown.
 * @property {Stage} stage The automaton on which it happens.
 * @property {Paint} paint
 * @property {Content[]} story
 * @property {Content[]} detail
 * @property {Span[]} [spans] What to light in the grammar.
 * @property {{marks: Mark[], tokensDone: number, token: number | null}} [scan]
 */

/**
 * @typedef {object} Lesson
 * @property {number} length
 * @property {(step: number) => Frame} frame
 * @property {number} [firstStep]
 * @property {() => Promise<Lesson>} [before] The steps before these.
 * @property {() => Promise<Lesson>} [after] The steps after these.
 */

export {};
