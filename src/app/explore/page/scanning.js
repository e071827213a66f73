// The scan, a character at a time. Each walk has a start, its moves, perhaps a dead end, and a result.

import { code, countUpTo, element } from "./dom.js";
import { phrase, tr } from "./locale.js";
import { chip, section } from "./widgets.js";

/** @import { Built } from "./backend.js" */
/** @import { Mark } from "./editor.js" */
/** @import { Frame, Lesson, Lexer, Span, Trace, Walk } from "./types.js" */

/** `walks.rs` has the same number. */
const TOKENS_IN_A_CHAPTER = 200;
const MAX_MOVES_SHOWN = 27;
/** The strip of characters shows these better than words do. */
const FACTS_IN_THE_STRIP = ["states walked", "last accepting"];

/**
 * @param {Built} built
 * @param {string} input
 * @param {number} [token] The token of the tape at whose start the lesson opens.
 * @returns {Promise<Lesson>}
 */
export const scanning = (built, input, token) =>
  lessonOf(built, input, Math.floor((token ?? 0) / TOKENS_IN_A_CHAPTER), token);

/** @type {(built: Built, input: string, chapter: number, token?: number) => Promise<Lesson>} */
async function lessonOf(built, input, chapter, token) {
  const { walks, hasNext } = await built.walks(input, chapter);
  if (walks.length === 0) throw new Error(tr("there is nothing to scan: the input has no token"));
  const firstSteps = [0];
  for (const walk of walks) firstSteps.push(firstSteps[firstSteps.length - 1] + lengthOf(walk));
  const owners = ownersOf(walks);
  const opening = owners.findIndex((owner) => owner !== null && owner.tokensBefore === token);
  /** @param {number} other */
  const chapterAt = (other) => () => lessonOf(built, input, other);
  return {
    length: firstSteps[walks.length],
    firstStep: firstSteps[Math.max(0, opening)],
    before: chapter > 0 ? chapterAt(chapter - 1) : undefined,
    after: hasNext ? chapterAt(chapter + 1) : undefined,
    frame(step) {
      const index = countUpTo(firstSteps, step) - 1;
      const [walk, owner, place] = [walks[index], owners[index], step - firstSteps[index]];
      if (!walk.trace || place === lengthOf(walk) - 1)
        return resultFrame(built.lexer, walk, !walk.isToken && owner !== null);
      return walkingFrame(walk, walk.trace, place, walk.trace.from > (owner?.span[0] ?? Infinity));
    },
  };
}

/**
 * For each walk, the token that its text ends up in. A string that is read in pieces has several walks.
 * @param {Walk[]} walks
 */
function ownersOf(walks) {
  /** @type {(Walk | null)[]} */
  const owners = [];
  let next = null;
  for (const walk of walks.toReversed()) {
    if (walk.isToken && walk.span[0] < walk.span[1]) next = walk;
    owners.push(walk.isToken ? walk : next && next.span[0] <= walk.span[0] ? next : null);
  }
  return owners.reverse();
}

/** @param {Trace} trace */
const givesBack = ({ givenBack }) => givenBack[1] > givenBack[0];

/** @param {Walk} walk */
const lengthOf = ({ trace }) => (trace ? trace.moves.length + (givesBack(trace) ? 3 : 2) : 1);

/** @type {(span: Span, className: string) => Mark} */
const mark = ([start, end], className) => ({ start, end, className });

/**
 * @param {Walk} walk
 * @param {Trace} trace
 * @param {number} place How many characters have been read. One more than all is the dead end.
 * @param {boolean} goesOn Whether earlier walks have read some of the token.
 * @returns {Frame}
 */
function walkingFrame(walk, trace, place, goesOn) {
  const moves = trace.moves.slice(0, place);
  const path = [trace.start, ...moves.map((move) => move.state)];
  const [last, state, isStuck] = [moves.at(-1), path[moves.length], place > trace.moves.length];
  const here = chip(String(state), "lit");
  let story = goesOn
    ? phrase("The token goes on with a new match, from state {here}.", { here })
    : phrase("A new token starts, in state {here}.", { here });
  if (isStuck) {
    let cause = phrase("The input ends in {here}.", { here });
    if (trace.isKnownToFail)
      cause = phrase("An earlier walk read on from {here} at this place, and found no match.", { here });
    else if (trace.stoppedBy !== null)
      cause = phrase("{here} has no edge for {char}.", { here, char: code(trace.stoppedBy) });
    story = [...cause, " ", tr("The scanner has read more than it can use, and must roll back.")];
  } else if (last) {
    const leap =
      trace.omitted > 0 && place === trace.moves.length / 2 + 1
        ? [tr(["After {count} more character:", "After {count} more characters:"], { count: trace.omitted }), " "]
        : [];
    const outlook = last.accepts
      ? tr("A match could end here: remember it, and try for a longer one.")
      : tr("No match ends here.");
    story = [...leap, ...phrase("Read {char} and go to {here}.", { char: code(last.char), here }), " ", outlook];
  }
  const marks = last
    ? [mark([trace.from, last.span[0]], "read"), mark(last.span, "cursor")]
    : [mark([trace.from, trace.from], "cursor")];
  const match = moves.findLast((move) => move.accepts);
  return {
    stage: "pruned",
    paint: {
      ...paintPath(path),
      state: (id) => (id === state ? "lit" : id === match?.state ? "new" : path.includes(id) ? "near" : ""),
    },
    story,
    detail: [
      section(tr("Read so far"), strip(trace, moves.length, false)),
      section(
        tr("Last accepting state"),
        match ? chip(String(match.state), "new") : element("p", "muted", tr("none yet")),
      ),
    ],
    scan: { marks, tokensDone: walk.tokensBefore, token: null },
  };
}

/** @type {(lexer: Lexer, walk: Walk, isPiece: boolean) => Frame} */
function resultFrame(lexer, walk, isPiece) {
  const { trace } = walk;
  const kept = trace?.moves.filter((move) => move.span[1] <= walk.span[1]) ?? [];
  const path = trace ? [trace.start, ...kept.map((move) => move.state)] : [];
  const state = trace?.acceptedIn ?? path.at(-1);
  const told = walk.facts.filter(({ key }) => !FACTS_IN_THE_STRIP.includes(key));
  // The reason matters most, and a low pane shows only the first facts.
  const reason = told.findIndex(({ key }) => key === "why");
  const facts = [...told.slice(reason), ...told.slice(0, reason)];
  const rollback = trace && givesBack(trace) ? `${tr("Roll back.")} ` : "";
  return {
    stage: "pruned",
    paint: {
      ...paintPath(path),
      focus: state,
      state: (id) => (id === state ? "lit" : path.includes(id) ? "near" : ""),
    },
    story: [
      rollback,
      element("b", "", walk.headline),
      ".",
      isPiece ? ` ${tr("Its text will be part of the token.")}` : "",
    ],
    detail: [
      trace ? section(tr("Read"), strip(trace, trace.moves.length, true)) : "",
      ...facts.map(({ label, text }) => (label ? section(label, element("p", "", text)) : element("p", "", text))),
    ],
    spans: walk.rule === null ? [] : [lexer.rules[walk.rule].span],
    scan: {
      marks: [mark(walk.span, "cursor"), ...(trace && rollback ? [mark(trace.givenBack, "given-back")] : [])],
      tokensDone: walk.tokensBefore + Number(walk.isToken),
      token: walk.isToken ? walk.tokensBefore : null,
    },
  };
}

/** @param {number[]} path */
function paintPath(path) {
  const edges = new Set(path.slice(1).map((to, index) => `${path[index]} ${to}`));
  return {
    focus: path.at(-1),
    edge: (/** @type {number} */ from, /** @type {number} */ to) => (edges.has(`${from} ${to}`) ? "lit" : ""),
  };
}

/**
 * The characters read, each above the state that it led to.
 * @param {Trace} trace
 * @param {number} count
 * @param {boolean} isDone
 */
function strip(trace, count, isDone) {
  /** @type {(char: string, state: string, className: string) => HTMLElement} */
  const cell = (char, state, className) => element("li", className, code(char), element("span", "", state));
  const first = Math.max(0, count - MAX_MOVES_SHOWN);
  const cells = trace.moves.slice(first, count).map(({ char, span, state, accepts }, index) => {
    const isGivenBack = isDone && span[0] >= trace.givenBack[0];
    const role = isGivenBack ? "given-back" : !isDone && first + index === count - 1 ? "lit" : "";
    return cell(char, `${state}${accepts ? "*" : ""}`, role);
  });
  const opening = first > 0 ? cell("…", "", "outside") : cell("", String(trace.start), "outside");
  const ending = isDone && trace.stoppedBy !== null ? [cell(trace.stoppedBy, "✕", "outside")] : [];
  return element("ol", "strip", opening, ...cells, ...ending);
}
