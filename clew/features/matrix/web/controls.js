/** The row above the picture: the cut, names on or off, and zoom. */

import { html } from "../../../app/web/kit/dom.js";
import { control } from "../../../app/web/kit/sheet.js";

const LONGEST_SIZE = 50;

/**
 * @param {MatrixData} data
 * @param {{cut: MatrixCut, labels: boolean | null}} state changed in place. Null where labels always show
 * @param {{changed(): void, act(action: Action): void}} view
 */
export function drawControls(data, state, { changed, act }) {
  /** @type {(() => void)[]} */
  const followers = [];
  /** @param {"size" | "distance"} name @param {string} label @param {string} title @param {Record<string, number>} range */
  function slider(name, label, title, range) {
    const input = html("input", { type: "range", "aria-label": label, "data-focus": name, ...range });
    const figure = html("b");
    followers.push(() => {
      input.value = `${state.cut[name]}`;
      figure.textContent = state.cut[name].toFixed(name === "size" ? 0 : 3);
    });
    input.oninput = () => set({ ...state.cut, [name]: input.valueAsNumber });
    input.onchange = () => act({ action: "cut", [name]: input.valueAsNumber });
    return html("label", { class: "cut", title }, [html("span", {}, [`${label} `, figure]), input]);
  }
  /** @param {MatrixCut} cut */
  function set(cut) {
    state.cut = cut;
    followers.forEach((follow) => follow());
    changed();
  }

  const { height } = data.tree;
  const [lowest, highest] = [Math.min(...height), Math.max(...height)];
  const sizes = { min: 2, max: Math.max(state.cut.size, Math.min(LONGEST_SIZE, data.ids.length)) };
  const distances = {
    min: Math.floor(1000 * Math.min(lowest, state.cut.distance)) / 1000,
    max: Math.min(1, Math.ceil(1000 * Math.max(highest, state.cut.distance)) / 1000),
    step: 0.001,
  };
  const reset = control({ title: "Go back to the size and distance that suit this data" }, ["Reset"], () => {
    parts[0]?.querySelector("input")?.focus(); // the button is about to be disabled
    set(data.suggested);
    act({ action: "suggest" });
  });
  followers.push(() => {
    reset.disabled = state.cut.size === data.suggested.size && state.cut.distance === data.suggested.distance;
  });
  const names = html("input", { type: "checkbox", "data-focus": "labels" });
  names.checked = !!state.labels;
  names.onchange = () => {
    state.labels = names.checked;
    changed();
    act({ action: "labels", on: names.checked });
  };
  const parts = [
    slider("size", "Minimum size", "The fewest members that count as a cluster", sizes),
    slider("distance", "Maximum distance", "Lower gives tighter clusters. It is the dashed line in the tree.", distances),
    reset,
    state.labels === null ? null : html("label", { title: "Name the clusters in the picture" }, [names, "Labels"]),
  ];
  followers.forEach((follow) => follow());
  return html("div", { class: "matrix-controls" }, parts);
}

/** @param {(factor: number) => void} scale @param {() => void} showAll */
export function drawZoomer(scale, showAll) {
  return html("div", { class: "zoomer" }, [
    control({ "aria-label": "Zoom in", "data-focus": "in" }, ["+"], () => scale(2)),
    control({ "aria-label": "Zoom out", "data-focus": "out" }, ["−"], () => scale(0.5)),
    control({ "aria-label": "Show all", "data-focus": "all" }, ["All"], showAll),
  ]);
}
