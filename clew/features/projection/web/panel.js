/** The inspected point with its slider and values, or the compared items, or else the groups. */

import { button, html } from "../../../app/web/kit/dom.js";
import { number } from "../../../app/web/kit/text.js";
import { drawSlider } from "./sliders.js";
import { LETTERS } from "./values.js";

/** @param {ProjectionValues} listed */
function drawValues({ values, total }) {
  const rows = values.map(([label, text, share]) =>
    html("li", { style: `--share: ${100 * share}%`, title: `${label}: ${text}` }, [
      html("span", { dir: "auto" }, [label]),
      html("span", { dir: "auto" }, [text]),
    ]),
  );
  if (rows.length < total) rows.push(html("li", { class: "aside" }, [`The first ${rows.length} of ${number(total)}`]));
  return html("ul", { "aria-label": "Values", tabindex: 0 }, rows);
}

/**
 * @param {Stage} stage @param {ProjectionData} data @param {ProjectionPoint | null} point
 * @param {(group: ProjectionData["groups"][number]) => void} choose
 */
export function drawPanel(stage, data, point, choose) {
  if (!point) {
    const how = data.sides[0].clusters
      ? "Drag an item into or out of a cluster, and the map learns why."
      : "Drag points together or apart, then press Update.";
    const click = data.sliders ? "Click items to compare them." : "Click a point to read its values.";
    const hint = html("p", { class: "aside" }, [`${how} ${click} Drag on the ground to lasso, scroll to zoom, and Shift-drag to pan.`]);
    const lines = data.groups.map((group) => button(group.sentence, () => choose(group)));
    return [html("div", { class: "groups" }, [...lines, hint])];
  }
  const { comparison } = data;
  if (point.side === 0 && comparison && comparison.items.length > 1) {
    const keys = comparison.items.map((index, at) => {
      const name = data.sides[0].names[index];
      return html("div", { title: name }, [html("i", { class: "chip" }, [LETTERS[at]]), html("bdi", {}, [name])]);
    });
    const values = drawValues(comparison);
    values.classList.add("several");
    return [html("header", { class: "compared" }, keys), values];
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
  return [head, drawValues(detail)];
}
