/** Beside a document: its notes and links, the documents around it, its names and its attributes. */

import { button, html } from "../kit/dom.js";
import { editable } from "../kit/drafts.js";
import { drawLink } from "../kit/link.js";
import { colourOf } from "../kit/palette.js";
import { mayEdit } from "../kit/role.js";
import { control } from "../kit/sheet.js";
import { number } from "../kit/text.js";

const NAMES_PER_TYPE = 12;
const FIRST_TYPES = ["Person", "Organization", "Location"];
const FOR_VIEWERS = "None. Only an editor can add one.";

/** @typedef {(event: object) => void} Send */
/** @typedef {(start: number, end: number) => void} Go */

/** @param {Reading} data @param {Send} send @param {Go} go */
export function drawBeside(data, send, go) {
  const notes = data.notes.map((note) => drawNote(note, note.id === data.editing, send, go));
  const hint = html("p", { class: "about" }, [mayEdit() ? "Select some text to highlight it or add a note." : FOR_VIEWERS]);
  const relatives = data.relatives.map(({ heading, total, documents }) => {
    const listed = documents.map(([id, title, date]) =>
      html("li", {}, [
        id === data.document
          ? html("b", {}, [title])
          : button(title, () => send({ action: "document", id })),
        html("span", { class: "about" }, [date]),
      ]),
    );
    const cap = total > listed.length ? ` (${listed.length} of ${number(total)})` : "";
    return part(heading + cap, [html("ul", {}, listed)]);
  });
  const present = new Set(data.entities.map((entity) => entity[2]));
  const types = [...new Set([...FIRST_TYPES.filter((type) => present.has(type)), ...present])];
  const attributes = data.attributes.flatMap(([name, value]) => [
    html("dt", { class: "about" }, [name]),
    html("dd", {}, [value]),
  ]);
  return html("aside", {}, [
    part("Highlights and notes", notes.length ? notes : [hint]),
    part("Asserted links", drawLinks(data, send, go)),
    ...relatives.filter((_, index) => data.relatives[index].heading !== "Similar documents"),
    types.length ? part("Names", types.map((type) => drawNames(data, type, send))) : null,
    ...relatives.filter((_, index) => data.relatives[index].heading === "Similar documents"),
    attributes.length ? part("Attributes", [html("dl", {}, attributes)]) : null,
  ]);
}

/** @param {string} heading @param {HTMLElement[]} children */
function part(heading, children) {
  return html("section", { "aria-label": heading }, [html("h2", {}, [heading]), ...children]);
}

/** @param {Reading} data @param {Send} send @param {Go} go */
function drawLinks({ links, row, length }, send, go) {
  const listed = links.map(({ quote, span, ...link }) => {
    const [claim, footer] = drawLink(link, send, ([, name]) => name);
    return html("figure", {}, [claim, ...drawQuote(quote, span, go), footer]);
  });
  const whole = () => send({ action: "link", start: 0, end: length });
  if (!mayEdit()) return listed.length ? listed : [html("p", { class: "about" }, [FOR_VIEWERS])];
  if (row) return [...listed, button("Record a link from this row", whole)];
  const hint = html("p", { class: "about" }, ["Select a sentence to record the link that it states."]);
  return listed.length ? listed : [hint];
}

/** @param {string} quote @param {[number, number] | null} span @param {Go} go */
function drawQuote(quote, span, go) {
  if (span) return [control({ class: "quote", dir: "auto" }, [quote], () => go(...span))];
  return [
    html("blockquote", { class: "quote lost", dir: "auto" }, [quote]),
    html("p", { class: "about" }, ["These words are no longer in the document."]),
  ];
}

/** @param {Reading} data @param {string} type @param {Send} send */
function drawNames({ entities, doubtful }, type, send) {
  const own = entities.filter((entity) => entity[2] === type);
  const draw = (/** @type {Reading["entities"][number]} */ [id, name, , mentions]) =>
    control({ class: "name", title: `Mentions here: ${number(mentions)}` }, [name, doubtful.includes(id) ? " (doubtful)" : null], () =>
      send({ action: "entity", id }),
    );
  const element = html("p", { class: "type", style: `--colour: ${colourOf(type)}` }, [
    html("span", { class: "about" }, [type]),
    ...own.slice(0, NAMES_PER_TYPE).map(draw),
  ]);
  if (own.length > NAMES_PER_TYPE) {
    const more = button(`${number(own.length - NAMES_PER_TYPE)} more`, () =>
      more.replaceWith(...own.slice(NAMES_PER_TYPE).map(draw)),
    );
    element.append(more);
  }
  return element;
}

/**
 * @param {Reading["notes"][number]} note @param {boolean} fresh whether to open it for writing
 * @param {Send} send @param {Go} go
 */
export function drawNote({ id, quote, text, by, span }, fresh, send, go) {
  const remove = button("Remove", () => {
    if (!text || remove.dataset.asked) send({ action: "remove", id, seen: text });
    remove.dataset.asked = remove.textContent = "Remove it and its note?";
  });
  const body = html("div", {}, [
    text ? html("p", { class: "remark", dir: "auto" }, [text]) : null,
    by ? html("p", { class: "about by", dir: "auto" }, [by]) : null,
    mayEdit() ? html("footer", {}, [button(text ? "Edit" : "Add a note", () => edit()), remove]) : null,
  ]);
  const element = html("figure", {}, [...drawQuote(quote, span, go), body]);
  const field = html("textarea", { "aria-label": "Note", rows: 3, maxlength: 10000 });
  const parts = { shown: body, text, field, form: html("div") };
  const edit = editable(`note ${id}`, parts, (words, seen) => send({ action: "note", id, text: words, seen }));
  if (fresh) edit();
  return element;
}
