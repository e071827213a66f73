// What the page is given when it opens.

import { byId } from "./dom.js";

/**
 * @typedef {object} Translation
 * @property {Record<string, string[]>} messages For each English message, its translation and perhaps that of its plural.
 * @property {string} [answers] Those of a handout that differ in this language, packed.
 */

/**
 * @typedef {object} Start
 * @property {import("./types.js").Document[]} documents
 * @property {string | null} handout Its answers, packed.
 * @property {string | null} [locale] The language that `--locale` has named.
 * @property {Record<string, Translation | undefined>} translations
 */

/** @type {Start} */
export const start = JSON.parse(byId("start").textContent);
