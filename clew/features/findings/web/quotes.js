/** A finding's quotes, each with its source and what has become of that. */

import { button, html } from "../../../app/web/kit/dom.js";
import { drawPieces } from "../../../app/web/kit/quote.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet } from "../../../app/web/kit/sheet.js";

/**
 * @typedef {object} Cited
 * @property {string} id
 * @property {Piece[]} pieces
 * @property {boolean} lines whether its line breaks matter
 * @property {string} source
 * @property {string} place
 * @property {string} hash
 * @property {string} warning
 * @property {[string, number, number] | null} now where the Reader finds it
 *
 * @typedef {{finding: string, summary: string, dropped: string, quotes: Cited[]}} Quotes
 */

const STYLE = `
.cited .where { display: flex; justify-content: space-between; align-items: end; gap: 8px; color: var(--quiet); font-size: 12px }
.cited .where button { white-space: nowrap }
.cited .warning { margin: 4px 0; padding-left: 6px; border-left: 3px solid var(--st-orange-color); font-size: 12.5px }
.cited mark { --colour: var(--quiet) !important }
.cited > button { margin-bottom: 8px }`;

/** @param {Component<Quotes>} component */
export default function quotes(component) {
  const { data } = component;
  const sheet = beginSheet(component, "cited");
  if (!sheet) return;
  const { root } = sheet;
  const send = (/** @type {object} */ event) => sheet.send({ finding: data.finding, ...event });
  root.classList.add("evidence");

  const figures = data.quotes.map(({ id, pieces, lines, source, place, hash, warning, now }) =>
    html("figure", {}, [
      html("blockquote", { dir: "auto", class: lines ? "lines" : "" }, drawPieces(pieces)),
      warning ? html("p", { class: "warning" }, [warning]) : null,
      html("figcaption", {}, [
        now ? button(source, () => send({ read: now })) : html("small", {}, [source]),
        html("div", { class: "where" }, [
          html("span", { title: hash && `SHA-256 ${hash}` }, [place]),
          mayEdit() ? button("Drop", () => send({ drop: id })) : null,
        ]),
      ]),
    ]),
  );
  const top = root.dataset.shown === data.finding ? root.scrollTop : 0;
  root.dataset.shown = data.finding;
  root.replaceChildren(
    html("style", {}, [STYLE]),
    html("h2", {}, ["Evidence"]),
    html("p", { class: "summary" }, [data.summary]),
    ...(data.dropped && mayEdit() ? [button(data.dropped, () => send({ restore: true }))] : []),
    ...figures,
  );
  root.scrollTop = top;
}
