/** The quotations in time order, under a heading for each day or longer period. */

import { button, html } from "../../../app/web/kit/dom.js";
import { drawPieces } from "../../../app/web/kit/quote.js";
import { announce } from "../../../app/web/kit/selection.js";
import { beginSheet, loadStyle } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { showReading } from "./reading.js";

const STYLE = await loadStyle(new URL("style.css", import.meta.url));

/**
 * @typedef {{
 *   period: string, clock: string, first: number, after: number, inferred: boolean, copies: number,
 *   document: string, start: number, end: number, pieces: Piece[], source: string, lines: boolean,
 *   timed: Place
 * }} Item
 * @typedef {{at: string, skip: number} | null} Place
 * @typedef {{
 *   heading: string, summary: string, narrowed: boolean, earlier: Place, later: Place,
 *   items: Item[], selected: Selected
 * }} Listed
 */

/** @param {Component<Listed>} component */
export default function list(component) {
  const { data } = component;
  announce(data.selected);
  const sheet = beginSheet(component, "evidence", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const turn = (/** @type {string} */ label, /** @type {Place} */ place) => {
    const element = button(label, () => send({ action: "list", ...place }));
    element.disabled = !place;
    return element;
  };
  const at = new Date(data.items[0].first * 60_000).toISOString().slice(0, data.items[0].clock ? 16 : 10);
  const items = data.items.flatMap((item, i) => [
    item.period === data.items[i - 1]?.period ? null : html("h3", {}, [item.period]),
    item.timed && item.timed.at !== data.items[i - 1]?.timed?.at
      ? html("p", { class: "aside untimed" }, [
          "First, what has no time of day. ",
          turn(`Skip to ${item.timed.at.slice(11, 16)}`, item.timed),
        ])
      : null,
    drawItem(item, send),
  ]);
  root.replaceChildren(
    html("header", {}, [
      html("h2", {}, [data.heading]),
      data.narrowed ? button("All lanes", () => send({ action: "list", lane: "", at })) : null,
      turn("Earlier", data.earlier),
      html("span", { class: "aside", role: "status" }, [data.summary]),
      turn("Later", data.later),
    ]),
    html("div", { class: "items" }, [...items, data.later && turn("Read on", data.later)]),
  );
}

/** @param {Item} item @param {(event: object) => void} send */
function drawItem(item, send) {
  const { document, start, end, copies } = item;
  const read = button(item.source, () => send({ action: "read", document, start, end }));
  read.title = "Read the whole document";
  const why = "Read against the document's date, or a date that it names earlier";
  const element = html("figure", {}, [
    html("div", { class: "when" }, [
      html("time", {}, [item.clock]),
      item.inferred ? html("i", { title: why }, ["inferred"]) : null,
    ]),
    html("blockquote", { dir: "auto", class: item.lines ? "lines" : "" }, drawPieces(item.pieces)),
    html("figcaption", { class: "aside" }, [
      document ? read : item.source,
      copies ? ` and ${number(copies)} ${copies === 1 ? "copy" : "copies"}` : null,
    ]),
  ]);
  element.onpointerenter = () => showReading([item.first, item.after]);
  element.onpointerleave = () => showReading(null);
  return element;
}
