// Minimization: blocks of states are split until no character tells two states of a block apart.

import { code, element } from "./dom.js";
import { indices, namesOf } from "./highlight.js";
import { phrase, tr } from "./locale.js";
import { andMore, chip, chips, section } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Content } from "./dom.js" */
/** @import { Frame, Lesson, Minimization, Split, State } from "./types.js" */

const MAX_BLOCKS_LISTED = 200;

/** @param {number} block */
const nameOf = (block) => `B${block + 1}`;

/**
 * @param {Built} built
 * @returns {Promise<Lesson>}
 */
export async function minimizing(built) {
  const [pruned, minimal] = [await built.states("pruned"), await built.states("minimal")];
  /** @type {Minimization} */
  const { firstBlocks, splits } = await built.lesson("minimal");
  const firstCount = new Set(firstBlocks).size;

  /** @param {number[]} states */
  const resultOf = (states) => {
    const rules = states.flatMap((state) => pruned[state].accepts);
    return rules.length > 0 ? phrase("accepts {rules}", { rules: namesOf(built.lexer, rules) }) : [tr("not final")];
  };
  /** Each state's block after some splits. @param {number} count */
  const blocksAfter = (count) => {
    const blockOf = [...firstBlocks];
    splits
      .slice(0, count)
      .forEach(({ moved }, index) => moved.forEach((state) => (blockOf[state] = firstCount + index)));
    return blockOf;
  };
  /** @type {(step: number) => Frame} */
  const frame = (step) => {
    if (step === 0) return firstFrame(firstBlocks, resultOf);
    if (step > splits.length) return lastFrame(minimal, blocksAfter(splits.length));
    return splitFrame(splits[step - 1], blocksAfter(step - 1), blocksAfter(step));
  };
  return { length: splits.length + 2, frame };
}

/**
 * Every block with its states. Most states of a lexer are soon alone in theirs, so those come last.
 * @param {number[]} blockOf
 * @param {(states: number[]) => Content[]} remark
 */
function listBlocks(blockOf, remark = () => []) {
  const blocks = [...Map.groupBy(blockOf.keys(), (state) => blockOf[state])];
  blocks.sort((a, b) => Number(a[1].length === 1) - Number(b[1].length === 1) || a[0] - b[0]);
  const rows = blocks
    .slice(0, MAX_BLOCKS_LISTED)
    .map(([block, states]) => blockRow(block, states, "", ...remark(states)));
  const rest = blocks.length > rows.length ? andMore(blocks.length - rows.length) : "";
  return section(tr("All blocks ({count})", { count: blocks.length }), ...rows, element("p", "muted", rest));
}

/** @type {(block: number, states: number[], className: string, ...remark: Content[]) => HTMLElement} */
function blockRow(block, states, className, ...remark) {
  const members = chips(states, (state) => chip(String(state), className));
  members.append(element("span", "remark", ...remark));
  return element("div", "block", element("b", "", nameOf(block)), members);
}

/** @type {(blockOf: number[], block: number) => number[]} */
const membersOf = (blockOf, block) => indices(blockOf, (other) => other === block);

/** @type {(blockOf: number[], resultOf: (states: number[]) => Content[]) => Frame} */
function firstFrame(blockOf, resultOf) {
  return {
    stage: "pruned",
    paint: { state: () => "", badge: (state) => nameOf(blockOf[state]) },
    story: [
      tr("A block, such as B1, holds states that nothing has told apart yet."),
      " ",
      tr(
        [
          "States begin in one block if they accept the same, which gives {count} block.",
          "States begin in one block if they accept the same, which gives {count} blocks.",
        ],
        { count: new Set(blockOf).size },
      ),
    ],
    detail: [listBlocks(blockOf, resultOf)],
  };
}

/** @type {(split: Split, before: number[], after: number[]) => Frame} */
function splitFrame({ block, moved, label, witnesses }, before, after) {
  const newBlock = after[moved[0]];
  const [leaves, stays] = witnesses.map(({ state, to }, side) => {
    const from = chip(String(state), side === 0 ? "lit" : "new");
    if (to === null) return phrase("{from} goes nowhere", { from });
    const place =
      before[to] === after[to]
        ? nameOf(after[to])
        : tr("{before} (now {after})", { before: nameOf(before[to]), after: nameOf(after[to]) });
    return phrase("{from} goes to {to} in block {place}", { from, to: chip(String(to)), place });
  });
  const parts = [blockRow(newBlock, moved, "lit"), blockRow(block, membersOf(after, block), "new")];
  const targets = witnesses.flatMap(({ to }) =>
    to === null ? [] : blockRow(after[to], membersOf(after, after[to]), ""),
  );
  const values = { label: code(label), leaves, stays, block: nameOf(block), part: nameOf(newBlock) };
  return {
    stage: "pruned",
    paint: {
      state: (state) => (after[state] === newBlock ? "lit" : after[state] === block ? "new" : ""),
      edge: (from, to) => (witnesses.some((witness) => witness.state === from && witness.to === to) ? "lit" : ""),
      badge: (state) => nameOf(after[state]),
      focus: moved[0],
    },
    story: phrase(
      "Reading {label}, state {leaves}, but {stays}. So {block} is split, and its new part is {part}.",
      values,
    ),
    detail: [
      section(tr("The two parts"), ...parts),
      section(tr("Where the two states go"), ...targets),
      listBlocks(after),
    ],
  };
}

/** @type {(minimal: State[], blockOf: number[]) => Frame} */
function lastFrame(minimal, blockOf) {
  const merged = indices(minimal, ({ pruned }) => pruned.length > 1);
  const numbers = new Map(minimal.map(({ pruned, name }) => [pruned[0], name]));
  /** @param {number[]} states */
  const newNumber = (states) =>
    phrase("→ state {state}", { state: chip(numbers.get(states[0]) ?? "", states.length > 1 ? "lit" : "") });
  return {
    stage: "minimal",
    paint: {
      state: (state) => (merged.includes(state) ? "lit" : ""),
      badge: (state) => nameOf(blockOf[minimal[state].pruned[0]]),
      focus: merged.at(0),
    },
    story: phrase(
      "No character splits a block any more. Each block becomes one state, which makes {count}, and they get new numbers.",
      { count: minimal.length },
    ),
    detail: [listBlocks(blockOf, newNumber)],
  };
}
