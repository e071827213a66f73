// The lesson of each tab, and the first of them: the NFA, rule by rule.

import { determinizing } from "./determinizing.js";
import { indices, listed, spansOf } from "./highlight.js";
import { phrase, tr } from "./locale.js";
import { minimizing } from "./minimizing.js";
import { pruning } from "./pruning.js";
import { scanning } from "./scanning.js";
import { chip, chips, section } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Frame, Lesson, Tab } from "./types.js" */

/** @type {Record<Tab, {invitation: string, load: (built: Built, input: string, token?: number) => Promise<Lesson>}>} */
export const LESSONS = {
  nfa: { invitation: tr("Each rule adds its own states. A character may lead to several at once."), load: assembling },
  dfa: {
    invitation: tr("The subset construction makes one state of each set of NFA states that a text can lead to."),
    load: determinizing,
  },
  pruned: {
    invitation: tr("Pruning removes the states that no text reaches, and those that lead to no token."),
    load: pruning,
  },
  minimal: { invitation: tr("Minimization merges the states that no text can tell apart."), load: minimizing },
  scan: {
    invitation: tr("The scanner walks the pruned DFA as far as it can, then takes the longest match."),
    load: scanning,
  },
};

/**
 * @param {Built} built
 * @returns {Promise<Lesson>}
 */
async function assembling(built) {
  const states = await built.states("nfa");
  const { rules, helpers } = built.lexer;
  const definitions = [...rules, ...helpers];
  /** For each state, its place in `definitions`. */
  const owner = states.map((state) =>
    state.isStart ? -1 : (state.towards.at(0) ?? rules.length + (state.helpers.at(0) ?? Infinity)),
  );
  const owners = [...new Set(owner)].sort((a, b) => a - b);

  /** @type {(step: number) => Frame} */
  const frame = (step) => {
    const rule = owners[step];
    const added = indices(owner, (other) => other === rule);
    const defined = rule in definitions ? [definitions[rule]] : [];
    const finals = added.filter((state) => states[state].accepts.length > 0);
    const chipOf = (/** @type {number} */ state) => chip(states[state].name, finals.includes(state) ? "final" : "");
    /** @param {number} newest */
    const classOf = (newest) => (newest === rule ? "lit" : newest > rule ? "unknown" : "");
    const values = { rule: listed(defined), count: added.length };
    let story = phrase(["{rule} adds {count} state.", "{rule} adds {count} states."], values);
    if (rule < 0)
      story = phrase(
        ["Every token starts in the start state.", "Every token starts in a start state of its mode."],
        values,
      );
    if (rule === Infinity)
      story = phrase(
        ["That leaves {count} state of no one rule.", "That leaves {count} states of no one rule."],
        values,
      );
    return {
      stage: "nfa",
      spans: spansOf(defined),
      story,
      paint: {
        state: (state) => classOf(owner[state]),
        edge: (from, to) => classOf(Math.max(owner[from], owner[to])),
        focus: added[0],
      },
      detail: [section(tr("New states"), chips(added, chipOf)), section(tr("Final among them"), chips(finals, chipOf))],
    };
  };
  return { length: owners.length, frame };
}
