/** The inspected point: its importance slider and its raw values. */

import { html } from "../../../app/web/kit/dom.js";
import { number } from "../../../app/web/kit/text.js";
import { drawSlider } from "./sliders.js";

/** @param {Stage} stage @param {ProjectionData} data @param {ProjectionPoint | null} point */
export function drawPanel(stage, data, point) {
  if (!point) {
    const how = data.sides[0].clusters
      ? "Drag an item into or out of a cluster, and the map learns why."
      : "Drag points together or apart, then press Update.";
    const more = "Click a point to read its values. Drag on the ground to lasso, scroll to zoom, and Shift-drag to pan.";
    return [html("p", { class: "aside" }, [`${how} ${more}`])];
  }
  const side = data.sides[point.side];
  const name = side.names[point.index];
  const head = html("header", {}, [html("strong", { title: name, dir: "auto" }, [name])]);
  if (!data.sliders) {
    const { input, figure } = drawSlider(stage, side, point.index, "panel");
    head.append(html("label", { class: "slider" }, ["Importance", input, figure]));
  }
  const { detail } = data;
  if (detail?.side !== point.side || detail.index !== point.index) return [head];
  const rows = detail.values.map(([label, text, share]) =>
    html("li", { style: `--share: ${100 * share}%`, title: `${label}: ${text}` }, [
      html("span", { dir: "auto" }, [label]),
      html("span", { dir: "auto" }, [text]),
    ]),
  );
  if (rows.length < detail.total)
    rows.push(html("li", { class: "aside" }, [`The highest ${rows.length} of ${number(detail.total)}`]));
  return [head, html("ul", { "aria-label": "Values", tabindex: 0 }, rows)];
}
