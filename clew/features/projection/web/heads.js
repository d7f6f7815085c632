/** The controls beside a map's title. */

import { html } from "../../../app/web/kit/dom.js";
import { count } from "../../../app/web/kit/text.js";
import { drawMapHead } from "../../../app/web/maps/head.js";

const MOST_CLUSTERS = 12;

/** @param {Stage} stage @param {number} k @param {number} items */
function drawClusterCount(stage, k, items) {
  const choices = Array.from({ length: Math.max(k, Math.min(MOST_CLUSTERS, items)) + 1 }, (_, n) => n);
  const options = choices.map((n) => html("option", { value: n }, [n ? count(n, "cluster") : "Automatic clusters"]));
  const select = html("select", { "aria-label": "Number of clusters", "data-focus": "clusters" }, options);
  select.value = `${k}`;
  select.onchange = () => stage.act({ action: "recluster", k: Number(select.value) });
  return select;
}

/**
 * @param {Stage} stage @param {ProjectionData} data @param {ProjectionSide} side
 * @param {import("../../../app/web/maps/map.js").PointMap} map @param {() => void} changed
 */
export function drawHead(stage, data, side, map, changed) {
  const head = drawMapHead(stage, map, changed, side.clusters ? [drawClusterCount(stage, data.k, side.ids.length)] : undefined);
  head.element.style.paddingLeft = `${side.title.length + 1}ch`;
  return head;
}
