/** The open document: why it came, the verdicts, its text, and its highlights and notes. */

import { mayEdit } from "../../../app/web/kit/role.js";
import { html } from "../../../app/web/kit/dom.js";
import { control } from "../../../app/web/kit/sheet.js";
import { drawNote } from "../../../app/web/reader/beside.js";
import { drawStretch } from "../../../app/web/reader/page.js";
import { drawText } from "../../../app/web/reader/text.js";
import { commandsFor, drawCommands, drawRelevance } from "./controls.js";

const FIRST_WORDS = /^\s*(.{1,60}(?=\s|$)|.{1,60})/u;

/** The notes that there were when one more was asked for, so that the new one opens for writing. @type {Set<string> | null} */
let before = null;

/** @param {ForageContext} context @param {Reading} reading @param {ForageRow | undefined} row none if it is off the list */
export function drawDocument(context, reading, row) {
  const { runs, notes } = reading;
  const { id, place } = context.data.opened ?? { id: reading.document, place: "" };
  const quoteOf = (/** @type {number} */ start, /** @type {number} */ end) =>
    [...runs.map(({ text }) => text).join("")].slice(start - reading.start, end - reading.start).join("");
  const send = (/** @type {any} */ event) => {
    if (event.action === "entity") return context.act({ action: "entity", id: event.id });
    const { quote, text: was } = notes.find((note) => note.id === event.id) ?? {};
    if (event.action === "remove") return context.act({ action: "erase", id, note: event.id, quote, was });
    if (event.action === "note") return context.act({ action: "note", id, note: event.id, text: event.text, was, seen: event.seen });
    before = event.note ? new Set(notes.map((note) => note.id)) : null;
    context.act({ action: "highlight", id, start: event.start, end: event.end, quote: event.whole ? "" : quoteOf(event.start, event.end) });
  };
  /** A note on the whole document or passage hangs on its first words, which teach nothing. */
  const noteWhole = () => {
    const start = place ? reading.at : reading.start;
    const [first] = quoteOf(start, reading.end).match(FIRST_WORDS) ?? [""];
    send({ note: true, whole: true, start, end: start + [...first].length });
  };
  const text = drawText(reading, send, false);
  text.element.dataset.focus = "text";
  text.element.dataset.scroll = reading.key;
  const go = (/** @type {number} */ at) =>
    reading.start <= at && at < reading.end ? text.reveal(at) : context.act({ action: "open", id, at: at || 1 }); // 0 is the passage

  const fresh = before && notes.find((note) => !before?.has(note.id));
  if (fresh) before = null;
  const written = notes.map((note) => drawNote(note, note === fresh, send, go));
  const offer = ["Select words to highlight them, or ", control({}, ["write a note"], noteWhole), "."];
  const hint = html("p", { class: "about" }, mayEdit() ? offer : ["Only an editor can highlight or add a note."]);
  const close = control({ "aria-label": "Close the document", title: "Close (Esc)", class: "close" }, ["×"], () => context.act({ action: "close" }));
  const commands = row ? drawCommands(commandsFor(context, "documents", row), "open") : [];
  const slider = row ? html("label", { class: "about" }, ["Relevance", drawRelevance(context, "documents", row)]) : null;
  const element = html("section", { class: "opened", "aria-label": "Open document" }, [
    html("header", {}, [html("h2", { dir: "auto", title: reading.title }, [reading.title]), slider, close]),
    html("p", { class: "about why", title: row?.why ?? "" }, [[place, reading.about, row?.why].filter(Boolean).join(" · ")]),
    html("footer", { class: "commands" }, commands),
    text.element,
    drawStretch(reading, go),
    html("div", { class: "kept", "data-scroll": `notes ${id}` }, [...written, hint]),
  ]);
  return { element, reveal: () => text.reveal(reading.at) };
}
