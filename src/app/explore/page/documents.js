// Where the texts come from and go to: the menu of examples, links, and saved pages.

import { documents, isLive, pageWith } from "./backend.js";
import { byId, download, find, stem } from "./dom.js";
import { tr, translated } from "./locale.js";
import { pack, unpack } from "./packing.js";
import { fingerprint, recall, remember } from "./storage.js";
import { complain } from "./widgets.js";

/** @import { Document, Text } from "./types.js" */

const FRAGMENT = "#texts=";
/** Firefox opens no longer address. */
const LONGEST_LINK = 1 << 20;
/** Room for three texts of the largest size, with JSON's escapes. */
const MAX_BYTES_LINKED = 16 << 20;

/**
 * Opens the link's document, or else the one last chosen.
 * @param {(chosen: Document) => void} open
 * @param {() => Document} current What the editors hold.
 */
export async function setUpDocuments(open, current) {
  const menu = find("#documents", HTMLSelectElement);
  // A saved page has a first document of its own, and so opens with that.
  const choice = `document:${fingerprint(documents[0])}`;
  let offered = documents;
  /** @param {Document} chosen */
  const show = (chosen) => {
    menu.replaceChildren(
      ...offered.map((each) => new Option(translated(each.title), each.title, false, each === chosen)),
    );
    menu.hidden = offered.length === 1;
    document.title = `${translated(chosen.title)} · lexbuild explore`;
    open(chosen);
  };
  const followLink = async () => {
    menu.ariaBusy = "true";
    const linked = await readLink().catch(() => new Error(tr("this link is cut short or damaged: ask for all of it")));
    if (linked && !(linked instanceof Error)) {
      offered = [linked, ...documents];
      show(linked);
    } else if (menu.length === 0) {
      show(documents.find(({ title }) => title === recall(choice)) ?? documents[0]);
    }
    if (linked instanceof Error) complain(linked);
    menu.ariaBusy = "false";
  };
  menu.addEventListener("change", () => {
    const chosen = offered[menu.selectedIndex];
    remember(choice, chosen.title);
    // A reload must not go back to the link.
    if (location.hash) history.replaceState(null, "", ownAddress());
    show(chosen);
  });
  addEventListener("hashchange", followLink);
  byId("make-link").addEventListener("click", () => showLink(current()).catch(complain));
  byId("save-page").addEventListener("click", () => savePage(current()).catch(complain));
  await followLink();
}

const ownAddress = () => location.href.split("#")[0];

/** @returns {Promise<Document | null>} */
async function readLink() {
  if (!isLive || !location.hash.startsWith(FRAGMENT)) return null;
  const texts = JSON.parse(
    new TextDecoder().decode(await unpack(location.hash.slice(FRAGMENT.length), MAX_BYTES_LINKED)),
  );
  const [grammar, input] = [checked(texts.grammar), checked(texts.input)];
  return {
    title: tr("The link: {name}", { name: grammar.name }),
    grammar,
    input,
    second: texts.second && checked(texts.second),
  };
}

/** @type {(text: any) => Text} */
function checked({ name, text, notation }) {
  if ([name, text, notation ?? ""].some((part) => typeof part !== "string")) throw new Error("that is no text");
  return { name, text, notation };
}

/** @param {Document} current */
async function showLink({ grammar, input, second }) {
  const address = ownAddress() + FRAGMENT + (await pack(JSON.stringify({ grammar, input, second })));
  if (address.length > LONGEST_LINK) throw new Error(tr("the texts are too long for a link: use Save as page"));
  const field = find("#link input", HTMLInputElement);
  field.value = address;
  byId("link-is-local").hidden = !["", "127.0.0.1", "localhost"].includes(location.hostname);
  byId("copy-link").textContent = tr("Copy");
  byId("copy-link").onclick = async () => {
    field.select();
    const copy = async () => navigator.clipboard.writeText(address);
    byId("copy-link").textContent = await copy().then(
      () => tr("Copied"),
      () => tr("Press Ctrl+C"),
    );
  };
  find("#link", HTMLDialogElement).showModal();
  field.select();
}

/** @param {Document} current */
async function savePage(current) {
  download(`${stem(current.grammar.name)}.html`, await pageWith(current));
}
