// The subset construction, a row at a time.

import { code, element } from "./dom.js";
import { namesOf } from "./highlight.js";
import { phrase, tr } from "./locale.js";
import { chip, chips, section } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Expansion, Frame, Lesson } from "./types.js" */

/**
 * @param {Built} built
 * @returns {Promise<Lesson>}
 */
export async function determinizing(built) {
  const states = await built.states("dfa");
  /** @type {Expansion[]} */
  const steps = await built.lesson("dfa");
  const expandedAt = new Map(steps.map(({ state }, step) => [state, step]));

  /** @type {(step: number) => Frame} */
  const frame = (step) => {
    const { state: current, row, stack, stackSize, known } = steps[step];
    const knownBefore = steps[step - 1]?.known ?? 0;
    const hasRow = (/** @type {number} */ state) => (expandedAt.get(state) ?? Infinity) <= step;
    /** @param {number} state */
    const classOf = (state) => {
      if (state === current) return "lit";
      if (hasRow(state)) return "";
      return state >= known ? "unknown" : state >= knownBefore ? "waiting new" : "waiting";
    };
    const chipOf = (/** @type {number} */ state) => chip(states[state].name, classOf(state));
    /** @param {number} state */
    const subsetOf = (state) => (states[state].origin === states[state].name ? "" : (states[state].origin ?? ""));
    const detail = [section(tr("Stack, top first ({count})", { count: stackSize }), chips(stack, chipOf, stackSize))];
    let story = phrase(
      "The NFA's start, with all that it reaches without reading, is the first subset. It goes on the stack.",
    );
    if (current !== null) {
      const { origin, accepts } = states[current];
      const accepted = accepts.length > 0 ? phrase("Accepts {rules}", { rules: namesOf(built.lexer, accepts) }) : [];
      const moves = row.map(({ label, to }) => {
        const target = element("span", "", "→ ", chipOf(to), to >= knownBefore ? ` ${tr("new")}` : "");
        return element("li", "", code(label), target, element("span", "muted", subsetOf(to)));
      });
      detail.push(
        section(tr("Current subset"), element("p", "subset", origin ?? ""), element("p", "", ...accepted)),
        section(
          tr("New row"),
          moves.length > 0 ? element("ul", "moves", ...moves) : element("p", "muted", tr("no move")),
        ),
      );
      const found =
        known > knownBefore
          ? tr(["Its row has {count} new subset.", "Its row has {count} new subsets."], { count: known - knownBefore })
          : tr("Its row has no new subset.");
      const again = [...new Set(row.map(({ to }) => to))].filter((to) => to < knownBefore && !hasRow(to));
      story = [...phrase("Take {state} off the stack.", { state: chipOf(current) }), " ", found];
      if (again.length > 0) {
        const waited = phrase(
          ["{state} waited on the stack already.", "{count} subsets waited on the stack already."],
          { count: again.length, state: chipOf(again[0]) },
        );
        story.push(" ", ...waited, " ", tr("Met again, a subset moves to the top, like a new one."));
      }
      if (stackSize === 0) story.push(" ", tr("The stack is empty: the DFA is complete."));
    }
    /** @param {number} from */
    const edge = (from) => (from === current ? "lit" : hasRow(from) ? "" : "unknown");
    return { stage: "dfa", paint: { state: classOf, edge, focus: current ?? stack[0] }, story, detail };
  };
  return { length: steps.length, frame };
}
