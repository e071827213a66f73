// What is lit when the user picks a token, a state or a rule: each lights the other two.

import { code } from "./dom.js";
import { phrase, tr } from "./locale.js";
import { andMore, chip } from "./widgets.js";

/** @import { Content } from "./dom.js" */
/** @import { Definition, Lexer, Paint, Span, Stage, State, Tape } from "./types.js" */

/**
 * @typedef {object} Highlight
 * @property {number[]} rules
 * @property {Span[]} spans In the grammar. The first is the one to bring into view.
 * @property {(token: number) => boolean} hasToken
 * @property {boolean} [isOneSymbol] Whether all those tokens have the same row of the symbol table, if any.
 * @property {(stage: Stage, states: State[]) => Paint} paint
 * @property {Content[]} words What was picked.
 */

const MAX_RULES_NAMED = 4;

/** @type {Highlight} */
export const NO_HIGHLIGHT = {
  rules: [],
  spans: [],
  hasToken: () => false,
  paint: () => ({ state: () => "" }),
  words: [],
};

/**
 * @param {Lexer} lexer
 * @param {Tape} tape
 * @param {number} token
 * @returns {Highlight}
 */
export function ofToken(lexer, tape, token) {
  const [rule, state] = [tape.rule[token], tape.state[token]];
  const rules = rule === null ? [] : [rule];
  const [text, { name, kind }] = [tape.lexemes[tape.lexeme[token]], lexer.classes[tape.class[token]]];
  const lexeme = text === "" ? tr("The empty text") : code(text);
  const cause = tape.errors.find((error) => error.token === token)?.message;
  const values = { lexeme, name: code(name), state: chip(String(state)) };
  const asError = cause
    ? phrase("{lexeme} is an error: {cause}.", { lexeme, cause })
    : phrase("{lexeme} is an error.", values);
  const asToken =
    state === null
      ? phrase("{lexeme} is the token {name}.", values)
      : phrase("{lexeme} is the token {name}, and ends in state {state} of the pruned DFA.", values);
  return {
    ...ofRules(lexer, tape, rules),
    hasToken: (other) => other === token,
    isOneSymbol: true,
    paint: (stage, states) => paintLinked(stage, states, state === null ? null : [state], rules),
    words: kind === "error" ? asError : asToken,
  };
}

/**
 * @param {Lexer} lexer
 * @param {Tape} tape
 * @param {number} symbol Its number, from 1.
 * @returns {Highlight}
 */
export function ofSymbol(lexer, tape, symbol) {
  const { lexeme, count } = tape.symbols[symbol - 1];
  return {
    ...ofToken(lexer, tape, tape.symbol.indexOf(symbol)),
    hasToken: (token) => tape.symbol[token] === symbol,
    words: phrase(
      [
        "{lexeme} is symbol {symbol}, and occurs {count} time.",
        "{lexeme} is symbol {symbol}, and occurs {count} times.",
      ],
      { lexeme: code(lexeme), symbol, count },
    ),
  };
}

/**
 * A final state lights what ends in it, and any other state the tokens that it is on the way to.
 * @param {Lexer} lexer
 * @param {Tape} tape
 * @param {Stage} stage
 * @param {State[]} states
 * @param {number} id
 * @returns {Highlight}
 */
export function ofState(lexer, tape, stage, states, id) {
  const { name, origin, accepts, towards, helpers, pruned } = states[id];
  const isFinal = accepts.length > 0;
  const byRules = ofRules(lexer, tape, isFinal ? accepts : towards);
  const state =
    origin && origin !== name
      ? phrase("{state}, of {origin},", { state: chip(name), origin: code(origin) })
      : chip(name);
  // Under a classroom `S`, a non-terminal in which no word ends is part of no one class.
  const sources = byRules.rules.length > 0 ? [] : helpers.map((helper) => lexer.helpers[helper]);
  const owners = [...byRules.rules.map((rule) => lexer.rules[rule]), ...sources];
  const values = { state, rules: listed(owners) };
  const asPart =
    owners.length > 0
      ? phrase("State {state} belongs to {rules}.", values)
      : phrase("State {state} belongs to no token.", values);
  const linked = stage === "nfa" ? null : pruned;
  return {
    ...byRules,
    spans: spansOf(owners),
    hasToken: isFinal && linked ? (token) => linked.includes(tape.state[token] ?? -1) : byRules.hasToken,
    paint: (shown, others) =>
      shown === stage
        ? { state: (other) => (other === id ? "lit" : ""), edge: (from) => (from === id ? "lit" : ""), focus: id }
        : paintLinked(shown, others, linked, byRules.rules),
    words: isFinal ? phrase("State {state} accepts {rules}.", values) : asPart,
  };
}

/**
 * The rule or helper that is defined, or else named, at an offset of the grammar. A helper lights the rules that reach it.
 * @param {Lexer} lexer
 * @param {Tape} tape
 * @param {string} text
 * @param {number} offset
 * @returns {Highlight}
 */
export function ofGrammarAt(lexer, tape, text, offset) {
  /** @param {Definition} definition */
  const isSpelledHere = ({ name }) =>
    text.slice(Math.max(0, offset - name.length), offset + name.length).includes(name);
  const all = [...lexer.rules, ...lexer.helpers];
  const found = all.find(({ span, end }) => span[0] <= offset && offset <= end) ?? all.find(isSpelledHere);
  if (!found) return NO_HIGHLIGHT;
  if ("class" in found) {
    const rules = indices(lexer.rules, ({ span }) => span[0] === found.span[0] && span[1] === found.span[1]);
    return { ...ofRules(lexer, tape, rules), words: phrase("The rule {name}.", { name: namesOf(lexer, rules) }) };
  }
  const highlight = ofRules(lexer, tape, rulesThatReach(lexer, lexer.helpers.indexOf(found)));
  const values = { name: code(found.name), rules: namesOf(lexer, highlight.rules) };
  const words =
    highlight.rules.length > 0
      ? phrase("{name} is part of {rules}.", values)
      : phrase("{name} is part of no token.", values);
  return { ...highlight, spans: [found.span, ...highlight.spans], words };
}

/**
 * @param {Lexer} lexer
 * @param {Tape} tape
 * @param {number[]} rules
 * @returns {Highlight}
 */
function ofRules(lexer, tape, rules) {
  const chosen = new Set(rules);
  return {
    rules,
    spans: rules.map((rule) => lexer.rules[rule].span),
    hasToken: (token) => chosen.has(tape.rule[token] ?? -1),
    paint: (stage, states) => paintLinked(stage, states, null, rules),
    words: [],
  };
}

/**
 * Lights what stands for some pruned states. Without those, or in the NFA, it lights where the rules win.
 * @param {Stage} stage
 * @param {State[]} states
 * @param {number[] | null} pruned
 * @param {number[]} rules
 * @returns {Paint}
 */
function paintLinked(stage, states, pruned, rules) {
  const byState = pruned !== null && stage !== "nfa";
  const wanted = new Set(byState ? pruned : rules);
  const isWanted = (/** @type {number} */ link) => wanted.has(link);
  const lit = new Set(indices(states, (state) => (byState ? state.pruned : state.accepts).some(isWanted)));
  const isNear = (/** @type {number} */ id) => !byState && states[id]?.towards.some(isWanted);
  return { state: (id) => (lit.has(id) ? "lit" : isNear(id) ? "near" : ""), focus: [...lit].at(0) };
}

/**
 * @param {Lexer} lexer
 * @param {number} helper
 */
function rulesThatReach(lexer, helper) {
  /** @type {number[][]} */
  const users = lexer.helpers.map(() => []);
  lexer.helpers.forEach(({ mentions }, user) => mentions.forEach((used) => users[used].push(user)));
  const reaching = new Set([helper]);
  for (const used of reaching) users[used].forEach((user) => reaching.add(user));
  return indices(lexer.rules, ({ mentions }) => mentions.some((used) => reaching.has(used)));
}

/**
 * @param {Lexer} lexer
 * @param {number[]} rules
 */
export const namesOf = (lexer, rules) => listed(rules.map((rule) => lexer.rules[rule]));

/** @param {Definition[]} definitions */
export const spansOf = (definitions) => definitions.map(({ span }) => span);

/** @type {(definitions: Definition[]) => Content[]} */
export function listed(definitions) {
  const names = [...new Set(definitions.map(({ name }) => name))];
  const named = names.slice(0, MAX_RULES_NAMED).flatMap((name, index) => [index > 0 ? ", " : "", code(name)]);
  return names.length > MAX_RULES_NAMED ? [...named, " ", andMore(names.length - MAX_RULES_NAMED)] : named;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} isWanted
 */
export const indices = (items, isWanted) => items.flatMap((item, index) => (isWanted(item) ? [index] : []));
