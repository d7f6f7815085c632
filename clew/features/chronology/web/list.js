/** The events in time order, under a heading for each day or longer period. */

import { button, html } from "../../../app/web/kit/dom.js";
import { drawPieces } from "../../../app/web/kit/quote.js";
import { announce } from "../../../app/web/kit/selection.js";
import { beginSheet, loadStyle } from "../../../app/web/kit/sheet.js";
import { count, number } from "../../../app/web/kit/text.js";
import { showReading } from "./reading.js";

const STYLE = await loadStyle(new URL("style.css", import.meta.url));
const MOST_NAMES = 8;

/**
 * @typedef {{
 *   document: string, start: number, end: number, pieces: Piece[], source: string, lines: boolean, dated: string
 * }} Source
 * @typedef {{
 *   period: string, clock: string, first: number, after: number, inferred: boolean, timed: Place,
 *   what: string, who: string[], where: string[], remarks: string[], warning: string,
 *   quotes: Source[], copies: number, others: Source[], similar: Source[]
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
  const { who, copies, others, similar } = item;
  /** @param {Source} quote @param {boolean} dated whether to say which date it gives */
  const drawSource = ({ document, start, end, ...quote }, dated) => {
    const read = button(quote.source, () => send({ action: "read", document, start, end }));
    read.title = "Read the whole document";
    return [
      html("blockquote", { dir: "auto", class: quote.lines ? "lines" : "" }, drawPieces(quote.pieces)),
      html("figcaption", { class: "aside" }, [dated ? `Dated ${quote.dated} by ` : null, document ? read : quote.source]),
    ];
  };
  /** @param {string} summary @param {Source[]} sources @param {boolean} dated */
  const fold = (summary, sources, dated) => {
    const element = html("details", {}, [html("summary", { class: dated ? "warning" : "aside" }, [summary])]);
    const fill = () => element.append(...sources.flatMap((one) => drawSource(one, dated)));
    element.addEventListener("toggle", fill, { once: true });
    return sources.length ? element : null;
  };
  const fact = (/** @type {string} */ label, /** @type {string} */ text) =>
    text ? html("span", {}, [html("span", { class: "aside" }, [`${label} `]), text]) : null;
  const named = who.slice(0, MOST_NAMES).join(" · ") + (who.length > MOST_NAMES ? ` and ${number(who.length - MOST_NAMES)} more` : "");
  const more = count(copies, "more report") + (others.length < copies ? `, of which ${number(others.length)} are here` : "");
  const why = "Read against a date earlier in the text, or the document's";
  const element = html("figure", {}, [
    html("div", { class: "when" }, [
      html("time", {}, [item.clock]),
      item.inferred ? html("i", { title: why }, ["inferred"]) : null,
    ]),
    html("div", {}, [
      item.what ? html("p", { class: "what", dir: "auto" }, [item.what]) : null,
      html("p", { class: "facts" }, [
        fact("Who", named),
        fact("Where", item.where.join(", ")),
        ...item.remarks.map((remark) => html("i", { class: "aside" }, [remark])),
      ]),
      ...item.quotes.flatMap((one) => drawSource(one, false)),
      fold(`${item.warning} ${more}`.trim(), others, !!item.warning),
      fold(`Perhaps the same event, dated ${similar.map((one) => one.dated).join("; ")}`, similar, true),
    ]),
  ]);
  element.onpointerenter = () => showReading([item.first, item.after]);
  element.onpointerleave = () => showReading(null);
  return element;
}
