/** The results over time. A click on a bar, or a drag over several, filters by date. */

import { html } from "../../../app/web/kit/dom.js";
import { compose } from "../../../app/web/kit/export.js";
import { brush, columnAt, onDrag } from "../../../app/web/kit/gestures.js";
import { drawSavers } from "../../../app/web/kit/savers.js";
import { number } from "../../../app/web/kit/text.js";
import { trace } from "../../../app/web/kit/trace.js";

/**
 * A bar is its first date, its last, and its documents.
 * @typedef {{
 *   period: string, bars: [string, string, number][], undated: number,
 *   since: string | null, until: string | null
 * }} Dates
 */

/** @param {Dates} dates @param {(event: object) => void} send */
export function drawDates({ period, bars, undated, since, until }, send) {
  if (!bars.length) return null;
  const most = Math.max(...bars.map((bar) => bar[2]));
  const rest = undated ? `, and ${number(undated)} with no date` : "";
  const usual = `Documents by ${period}, up to ${number(most)}${rest}`;
  const caption = html("span", {}, [usual]);
  const choose = (/** @type {number} */ a, /** @type {number} */ b) => {
    const range = { since: bars[a][0], until: bars[b][1] };
    const again = range.since === since && range.until === until;
    send({ action: "dates", ...(again ? {} : range) });
  };
  const columns = bars.map(([first, last, documents], index) => {
    const label = `${first === last ? first : `${first} to ${last}`}: ${number(documents)}`;
    // A tilde sorts after any longer form of the same date.
    const inside = (!since || `${last}~` >= since) && (!until || first <= `${until}~`);
    const height = documents ? `max(2px, ${(100 * documents) / most}%)` : "0";
    const column = html("button", { type: "button", "aria-label": label }, [
      html("span", { style: `height: ${height}` }),
    ]);
    column.tabIndex = documents ? 0 : -1;
    column.classList.toggle("chosen", Boolean(since || until) && inside);
    column.onpointerenter = column.onfocus = () => (caption.textContent = label);
    column.onclick = (event) => event.detail || choose(index, index); // by keyboard
    return column;
  });
  const chart = html("div", { class: "bars" }, columns);
  const under = (/** @type {PointerEvent} */ event) => columnAt(chart, event);
  const chosen = columns.map((column) => column.classList.contains("chosen"));
  const mark = (/** @type {(at: number) => boolean} */ on) =>
    columns.forEach((column, at) => column.classList.toggle("chosen", on(at)));
  onDrag(chart, (press) =>
    brush(under(press), under, {
      show(a, b) {
        mark((at) => a <= at && at <= b);
        caption.textContent = `${bars[a][0]} to ${bars[b][1]}`;
      },
      choose,
      cancel: () => mark((at) => chosen[at]),
    }),
  );
  chart.onpointerleave = () => (caption.textContent = usual);
  const ends = [bars[0][0], bars[bars.length - 1][1]].map((end) => html("span", {}, [end]));
  const whole = html("div", { class: "dates" }, [chart]);
  const savers = drawSavers(() => "search-dates", () => compose([trace(whole)], whole, []), "");
  whole.append(html("div", { class: "axis about" }, [ends[0], caption, savers, ends[1]]));
  return whole;
}
