/** The evidence panel: what is selected, and the sentences or rows behind it. */

import { button, html } from "./kit/dom.js";
import { drawPieces, foldRow } from "./kit/quote.js";
import { announce } from "./kit/selection.js";
import { beginSheet } from "./kit/sheet.js";

/**
 * @typedef {object} Panel
 * @property {Selected} selected
 * @property {string} subject changes when the panel is about something else
 * @property {string} heading
 * @property {Piece[][]} sides
 * @property {string} summary
 * @property {Quote[]} quotes
 * @property {boolean} more
 *
 * @typedef {object} Quote
 * @property {string} document
 * @property {number} start
 * @property {number} end
 * @property {Piece[]} pieces
 * @property {string} source
 * @property {string} [label] what was asserted on its strength
 * @property {Quote & {verb: string}} [to] the document that this one cites or answers
 * @property {boolean} lines whether its line breaks matter
 */

/** @param {Component<Panel>} component */
export default function evidence(component) {
  const { data } = component;
  announce(data.selected);
  const sheet = beginSheet(component, "evidence");
  if (!sheet) return;
  const { root, send } = sheet;

  const opener = (/** @type {Quote} */ { document, start, end, source }) => {
    const read = button(source, () => send({ read: { document, start, end } }));
    read.title = "Read the whole document";
    return read;
  };
  const quotes = data.quotes.map((quote) => {
    const { document, pieces, source, lines, label, to } = quote;
    if (to) return html("figure", {}, [opener(quote), html("div", { class: "aside" }, [to.verb]), opener(to)]);
    return html("figure", {}, [
      label ? html("b", { dir: "auto" }, [label]) : null,
      html("blockquote", { dir: "auto", class: lines ? "lines" : "" }, drawPieces(lines ? foldRow(pieces) : pieces)),
      html("figcaption", {}, [document ? opener(quote) : source]),
    ]);
  });
  const top = root.dataset.subject === data.subject ? root.scrollTop : 0;
  root.dataset.subject = data.subject;
  root.replaceChildren(
    html("h2", {}, [data.heading]),
    ...data.sides.map((side) => html("p", { class: "side" }, drawPieces(side))),
    html("p", { class: "summary" }, [data.summary]),
    ...quotes,
    ...(data.more ? [button("Show more", () => send({ more: true }))] : []),
  );
  root.scrollTop = top;
}
