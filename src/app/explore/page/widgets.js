// Pieces that several panes and lessons are made of.

import { button, byId, clamp, code, download, element } from "./dom.js";
import { tr } from "./locale.js";

/** @import { Content } from "./dom.js" */
/** @import { Lexer } from "./types.js" */

const PATTERN_TONES = 6;
const MAX_CHIPS = 60;
const MENU_WIDTH = 220;

/** @type {Record<string, {name: string, counted: (count: number) => string}>} */
export const SEVERITIES = {
  error: { name: tr("error"), counted: (count) => tr(["{count} error", "{count} errors"], { count }) },
  warning: { name: tr("warning"), counted: (count) => tr(["{count} warning", "{count} warnings"], { count }) },
  note: { name: tr("note"), counted: (count) => tr(["{count} note", "{count} notes"], { count }) },
};

/**
 * For each class of tokens, the style class that colours it.
 * @param {Lexer} lexer
 */
export function tones(lexer) {
  let patterns = 0;
  return lexer.classes.map(
    ({ kind }) => `tone ${kind === "pattern" ? `tone-${patterns++ % PATTERN_TONES}` : `tone-${kind}`}`,
  );
}

/**
 * A state's name, in a small outline.
 * @param {string} name
 */
export const chip = (name, className = "") => element("span", `state-chip ${className}`, name);

/**
 * @param {number[]} states
 * @param {(state: number) => HTMLElement} chipOf
 * @param {number} total How many there are, if `states` has only the first.
 */
export function chips(states, chipOf, total = states.length) {
  const shown = states.slice(0, MAX_CHIPS).map(chipOf);
  const rest = total === 0 ? tr("none") : total > shown.length ? andMore(total - shown.length) : "";
  return element("div", "chips", ...shown, element("span", "muted", rest));
}

/**
 * A part of a step's details.
 * @param {string} title
 * @param {Content[]} content
 */
export const section = (title, ...content) => element("section", "", element("h3", "", title), ...content);

/** @param {number} count */
export const andMore = (count) => tr("and {count} more", { count });

/**
 * Says, until it is dismissed or the user goes on, why something that the user asked for did not happen.
 * @param {Error} error
 */
export function complain(error) {
  const dismiss = button("link", () => byId("complaint").replaceChildren(), "OK");
  byId("complaint").replaceChildren(element("span", "complaint", ...sentence(error.message)), dismiss);
}

/**
 * A message, in which what stands between backticks is set as code.
 * @param {string} message
 * @returns {Content[]}
 */
export const withCode = (message) => message.split(/`([^`]+)`/).map((part, index) => (index % 2 ? code(part) : part));

/** @param {string} message */
export const sentence = (message) => withCode(`${message.charAt(0).toUpperCase()}${message.slice(1)}.`);

/**
 * Excel reads a CSV file as UTF-8 only after a byte order mark.
 * @type {(name: string, content: string) => string}
 */
const markFor = (name, content) => (name.endsWith(".csv") && /\P{ASCII}/u.test(content) ? "\uFEFF" : "");

/**
 * Fills a menu with downloads.
 * @param {string} id
 * @param {Record<string, () => Promise<[name: string, content: string]>>} files
 */
export function offerFiles(id, files) {
  const menu = byId(id);
  for (const [label, make] of Object.entries(files)) {
    const save = () => {
      menu.hidePopover();
      make().then(([name, content]) => download(name, markFor(name, content) + content), complain);
    };
    menu.append(button("quiet", save, label));
  }
  menu.addEventListener("beforetoggle", () => {
    const opener = menu.previousElementSibling?.getBoundingClientRect() ?? new DOMRect();
    const { clientWidth, clientHeight } = document.documentElement;
    const isLow = opener.bottom > clientHeight * 0.6;
    const [top, bottom] = isLow ? ["auto", `${clientHeight - opener.top + 2}px`] : [`${opener.bottom + 2}px`, "auto"];
    menu.style.inset = `${top} ${clamp(clientWidth - opener.right, 0, clientWidth - MENU_WIDTH)}px ${bottom} auto`;
  });
}
