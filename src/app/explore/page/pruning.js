// Pruning: the unreachable states, then a search backwards from the final states for the live ones.

import { listed, spansOf } from "./highlight.js";
import { phrase, tr } from "./locale.js";
import { chip, chips, section } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Definition, Frame, Lesson, Lexer, Pruning, State } from "./types.js" */

/**
 * @param {Built} built
 * @returns {Promise<Lesson>}
 */
export async function pruning(built) {
  const [nfa, dfa] = [await built.states("nfa"), await built.states("dfa")];
  /** @type {Pruning} */
  const { unreachable, rounds, dead } = await built.lesson("pruned");
  const frames = [
    () => unreachableFrame(built.lexer, nfa, unreachable),
    ...rounds.map((_, round) => () => roundFrame(dfa, rounds, round)),
    () => deadFrame(built.lexer, dfa, dead),
    () => lastFrame(dfa, dead),
  ];
  return { length: frames.length, frame: (step) => frames[step]() };
}

/** @type {(states: State[], ids: number[], className: string) => HTMLElement} */
const named = (states, ids, className) => chips(ids, (id) => chip(states[id].name, className));

/**
 * What some states come from: for each, its helpers, or else its rules.
 * @type {(lexer: Lexer, states: State[], ids: number[]) => Definition[]}
 */
function sourcesOf(lexer, states, ids) {
  const sources = ids.flatMap((id) => {
    const { helpers, towards } = states[id];
    return helpers.length > 0
      ? helpers.map((helper) => lexer.helpers[helper])
      : towards.map((rule) => lexer.rules[rule]);
  });
  return [...new Set(sources)];
}

/** @param {Definition[]} sources */
const ofSources = (sources) => (sources.length > 0 ? phrase(", of {rules}", { rules: listed(sources) }) : []);

/** @type {(lexer: Lexer, nfa: State[], unreachable: number[]) => Frame} */
function unreachableFrame(lexer, nfa, unreachable) {
  const sources = sourcesOf(lexer, nfa, unreachable);
  const removed = new Set(unreachable);
  return {
    stage: "nfa",
    spans: spansOf(sources),
    paint: { state: (state) => (removed.has(state) ? "removed" : ""), focus: unreachable.at(0) },
    story:
      removed.size > 0
        ? [
            ...phrase(
              [
                "No text leads to {count} state of the NFA{sources}.",
                "No text leads to {count} states of the NFA{sources}.",
              ],
              { count: removed.size, sources: ofSources(sources) },
            ),
            " ",
            tr("No subset holds such a state, so the DFA is already rid of it."),
          ]
        : phrase("Some text leads to every state of the NFA, so none is unreachable."),
    detail: [section(tr("Unreachable"), named(nfa, unreachable, "removed"))],
  };
}

/** @type {(dfa: State[], rounds: number[][], round: number) => Frame} */
function roundFrame(dfa, rounds, round) {
  const [found, live] = [new Set(rounds[round]), new Set(rounds.slice(0, round).flat())];
  const open = [...dfa.keys()].filter((state) => !found.has(state) && !live.has(state));
  return {
    stage: "dfa",
    paint: {
      state: (state) => (found.has(state) ? "lit" : live.has(state) ? "new" : ""),
      edge: (from, to) => (found.has(from) && live.has(to) ? "lit" : ""),
      focus: rounds[round].at(0),
    },
    story:
      round === 0
        ? phrase("A state is live if it can lead to a token. Every final state is: that makes {count}.", {
            count: found.size,
          })
        : phrase("A state with an edge to a live one is live too: that makes {count} more.", { count: found.size }),
    detail: [
      section(tr("Found live now"), named(dfa, rounds[round], "lit")),
      section(tr("Still in doubt"), named(dfa, open, "")),
      section(tr("Live before"), named(dfa, [...live], "new")),
    ],
  };
}

/** @type {(lexer: Lexer, dfa: State[], dead: number[]) => Frame} */
function deadFrame(lexer, dfa, dead) {
  const [removed, sources] = [new Set(dead), sourcesOf(lexer, dfa, dead)];
  return {
    spans: spansOf(sources),
    stage: "dfa",
    paint: {
      state: (state) => (removed.has(state) ? "removed" : "new"),
      edge: (_, to) => (removed.has(to) ? "removed" : ""),
      focus: dead.at(0),
    },
    story:
      dead.length > 0
        ? phrase(
            [
              "The search finds no more. What is left leads to no token, so it is dead: {count} state{sources}.",
              "The search finds no more. What is left leads to no token, so it is dead: {count} states{sources}.",
            ],
            { count: dead.length, sources: ofSources(sources) },
          )
        : phrase("The search finds no more, and no state is left to remove as dead."),
    detail: [section(tr("Dead"), named(dfa, dead, "removed"))],
  };
}

/** @type {(dfa: State[], dead: number[]) => Frame} */
function lastFrame(dfa, dead) {
  const kept = [...dfa.keys()].filter((state) => dfa[state].pruned.length > 0);
  return {
    stage: "pruned",
    paint: { state: () => "" },
    story: phrase(
      [
        "The pruned DFA has {count} state, numbered without gaps. The tape uses these numbers.",
        "The pruned DFA has {count} states, numbered without gaps. The tape uses these numbers.",
      ],
      { count: dfa.length - dead.length },
    ),
    detail: [
      section(
        tr("New numbers"),
        chips(kept, (state) => chip(`${dfa[state].name} → ${dfa[state].pruned[0]}`)),
      ),
    ],
  };
}
