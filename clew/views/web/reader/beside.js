/** Beside a document: its notes and links, the documents around it, its names and its attributes. */

import { button, html } from "../kit/dom.js";
import { drawLink } from "../kit/link.js";
import { colourOf } from "../kit/palette.js";
import { mayEdit } from "../kit/role.js";
import { control } from "../kit/sheet.js";
import { number } from "../kit/text.js";

const NAMES_PER_TYPE = 12;
const FIRST_TYPES = ["Person", "Organization", "Location"];
const FOR_VIEWERS = "None. Only an editor can add one.";

/** For each note that is being written, its text at the start. A redraw may bring another's.
 * @type {Map<string, string>} */
const begun = new Map();

/** @typedef {(event: object) => void} Send */
/** @typedef {(start: number, end: number) => void} Go */

/**
 * @param {Reading} data @param {Send} send @param {Go} go
 * @param {HTMLTextAreaElement | null} draft a note that was being written before this redraw
 */
export function drawBeside(data, send, go, draft) {
  const notes = data.notes.map((note) => {
    const fresh = note.id === data.editing ? note.text : null;
    return drawNote(note, draft?.name === note.id ? draft.value : fresh, send, go);
  });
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
function drawNames({ entities }, type, send) {
  const own = entities.filter((entity) => entity[2] === type);
  const draw = (/** @type {Reading["entities"][number]} */ [id, name, , mentions]) =>
    control({ class: "name", title: `Mentions here: ${number(mentions)}` }, [name], () =>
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
 * @param {Reading["notes"][number]} note @param {string | null} draft
 * @param {Send} send @param {Go} go
 */
export function drawNote({ id, quote, text, by, span }, draft, send, go) {
  const edit = (/** @type {string} */ words) => {
    const area = html("textarea", { name: id, "aria-label": "Note", rows: 3, maxlength: 10000 });
    area.value = words;
    const seen = begun.get(id) ?? text;
    begun.set(id, seen);
    const close = () => (begun.delete(id), form.replaceWith(body));
    const save = () => (close(), send({ action: "note", id, text: area.value, seen }));
    area.onkeydown = (event) => {
      event.stopPropagation(); // Streamlit has shortcuts on plain letters
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) save();
    };
    const form = html("div", {}, [
      area,
      html("footer", {}, [control({ class: "outlined" }, ["Save"], save), button("Cancel", close)]),
    ]);
    body.replaceWith(form);
    area.focus();
  };
  const remove = button("Remove", () => {
    if (!text || remove.dataset.asked) send({ action: "remove", id, seen: text });
    remove.dataset.asked = remove.textContent = "Remove it and its note?";
  });
  const body = html("div", {}, [
    text ? html("p", { class: "remark", dir: "auto" }, [text]) : null,
    by ? html("p", { class: "about by", dir: "auto" }, [by]) : null,
    mayEdit() ? html("footer", {}, [button(text ? "Edit" : "Add a note", () => edit(text)), remove]) : null,
  ]);
  const element = html("figure", {}, [...drawQuote(quote, span, go), body]);
  if (draft === null) begun.delete(id);
  else edit(draft);
  return element;
}
