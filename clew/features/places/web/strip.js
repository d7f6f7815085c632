/** The strip of time under the map: a bar for each period, and a brush that can be drawn and slid. */

import { svg } from "../../../app/web/kit/dom.js";
import { brush, onDrag } from "../../../app/web/kit/gestures.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { clamp } from "../../../app/web/kit/range.js";
import { count } from "../../../app/web/kit/text.js";

export const STRIP_PX = 46;
const [BARS_PX, TICK_PX] = [28, 130];

/**
 * @param {Stage} stage @param {MapTime} time
 * @param {(range: number[] | null) => void} preview while a drag goes on; null when it is given up
 */
export function drawStrip(stage, { periods, counts, chosen, beyond }, preview) {
  const [{ width }, last] = [stage, periods.length - 1];
  const [step, most] = [width / periods.length, Math.max(...counts)];
  const say = (/** @type {number} */ i) =>
    periods[i].replace(/T(\d\d)$/, " $1:00").replace("T", " ") + (!i && beyond[0] ? " or earlier" : i === last && beyond[1] ? " or later" : "");
  const bars = counts.map((n, i) => {
    const height = n && 2 + (BARS_PX - 4) * Math.sqrt(n / most);
    return `M${(i * step).toFixed(1)},${BARS_PX + 2}v${-height.toFixed(1)}h${Math.max(1, step - 1).toFixed(1)}v${height.toFixed(1)}z`;
  });
  const every = Math.ceil(TICK_PX / step);
  const ticks = periods.flatMap((_, i) =>
    i % every || i * step > width - TICK_PX * 0.7 ? [] : [svg("text", { class: "quiet", x: i * step, y: STRIP_PX - 7 }, [say(i)])],
  );
  const band = svg("rect", { class: "picked", y: 2, height: BARS_PX, style: "cursor: grab" });
  const strip = svg("svg", { class: "periods", width, height: STRIP_PX, style: "cursor: crosshair; touch-action: pan-y" }, [
    svg("rect", { class: "row", y: 2, width, height: BARS_PX }),
    svg("path", { d: bars.join(""), fill: colourOf("Location"), "fill-opacity": 0.7 }),
    ...ticks,
    band,
  ]);
  /** @param {number[] | null} range */
  function show(range) {
    band.setAttribute("x", `${range ? range[0] * step : 0}`);
    band.setAttribute("width", `${range ? (range[1] + 1 - range[0]) * step : 0}`);
  }
  const at = (/** @type {MouseEvent} */ event) => clamp(Math.floor((event.clientX - strip.getBoundingClientRect().left) / step), 0, last);
  const view = {
    /** @param {number} low @param {number} high @param {PointerEvent} event */
    show(low, high, event) {
      show([low, high]);
      preview([low, high]);
      stage.tooltip.show(event, [[...new Set([low, high])].map(say).join(" to ")]);
    },
    /** The strip's ends stand for all that is earlier and later. @param {number} low @param {number} high */
    choose(low, high) {
      show([low, high]);
      stage.tooltip.hide();
      stage.act({ action: "dates", since: low ? periods[low] : "", until: high < last ? periods[high] : "" });
    },
    cancel: () => (show(chosen), preview(null)),
  };
  onDrag(strip, (press) => {
    if (!chosen || press.target !== band) return brush(at(press), at, view);
    /** @param {PointerEvent} event @returns {[number, number]} */
    const slid = (event) => {
      const by = clamp(at(event) - at(press), -chosen[0], last - chosen[1]);
      return [chosen[0] + by, chosen[1] + by];
    };
    return { move: (event) => view.show(...slid(event), event), drop: (event) => view.choose(...slid(event)), cancel: view.cancel };
  });
  strip.onpointermove = (event) => stage.tooltip.show(event, [say(at(event)), count(counts[at(event)], "mention")]);
  strip.onpointerleave = () => stage.tooltip.hide();
  show(chosen);
  return strip;
}
