// The page's language. A message is written in English where it is shown, and that text is its key in `page.po`.

import { start } from "./start.js";

/** @import { Content } from "./dom.js" */
/** @typedef {string | [one: string, many: string]} Message The value `count` chooses between two. */

const NO_MESSAGES = "code, kbd, script, noscript, [translate=no]";

const wanted = navigator.languages.map((tag) => tag.split("-")[0].toLowerCase());
export const locale =
  start.locale ?? wanted.find((tag) => ["en", ...Object.keys(start.translations)].includes(tag)) ?? "en";
export const translation = start.translations[locale];
const messages = new Map(Object.entries(translation?.messages ?? {}));

/**
 * A message with each value in place of its `{name}`. Strings and numbers stay text, and nodes stay nodes.
 * @param {Message} message
 * @param {Record<string, Content | Content[] | number>} values
 * @returns {Content[]}
 */
export function phrase(message, values = {}) {
  const english = [message].flat();
  const forms = messages.get(english[0]) ?? english;
  const form = forms[english.length > 1 && values.count !== 1 ? 1 : 0];
  return form.split(/\{(\w+)\}/).flatMap((part, index) => {
    const value = index % 2 ? values[part] : part;
    return typeof value === "number" ? value.toLocaleString(locale) : value;
  });
}

/** @type {(message: Message, values?: Record<string, string | number>) => string} */
export const tr = (message, values) => phrase(message, values).join("");

/**
 * For a text that may be the user's own, and then stays as it is.
 * @param {string} text
 */
export const translated = (text) => messages.get(text)?.[0] ?? text;

/**
 * Words the page's markup. An element's own text is one message, in which `{1}` stands for its first child element.
 * @param {ParentNode} parent
 * @param {typeof phrase} word
 */
export function translateMarkup(parent, word = phrase) {
  for (const part of parent.children) {
    if (part.matches(NO_MESSAGES)) continue;
    for (const attribute of part.attributes) {
      if (["aria-label", "placeholder"].includes(attribute.name)) attribute.value = word(attribute.value).join("");
    }
    translateMarkup(part instanceof HTMLTemplateElement ? part.content : part, word);
    const children = [...part.children];
    const pieces = [...part.childNodes].map((node) =>
      node instanceof Element ? `{${children.indexOf(node) + 1}}` : node.textContent,
    );
    const message = pieces.join("").replace(/\s+/g, " ").trim();
    const values = Object.fromEntries(children.map((child, index) => [index + 1, child]));
    if (/\p{L}/u.test(message)) part.replaceChildren(...word(message, values));
  }
}
