/** Saves a picture, with its legend and notes, as an SVG or PNG file that stands alone. */

import { html, svg } from "./dom.js";

const MARGIN_PX = 12;
const NOTE_PX = 16;
const CANVAS_SIDE_PX = 16000; // browsers refuse to draw on a larger one
// Characters that XML forbids, and that would make the whole file unreadable.
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const STYLES = [
  ...["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray"],
  "stroke-linecap", // without it, a dotted line has no dots
  ...["opacity", "font-size", "font-weight", "text-anchor", "dominant-baseline", "paint-order"],
];

/** A copy that has its look written into it. @param {SVGSVGElement} layer */
export function freeze(layer) {
  const copy = /** @type {SVGSVGElement} */ (layer.cloneNode(true));
  const copies = [copy, ...copy.querySelectorAll("*")];
  [layer, ...layer.querySelectorAll("*")].forEach((original, i) => {
    const style = getComputedStyle(original);
    for (const name of STYLES) copies[i].setAttribute(name, style.getPropertyValue(name));
    // The app's font does not travel with the file, and a wider one would overlap its neighbours.
    if (original instanceof SVGTextElement) {
      copies[i].setAttribute("textLength", original.getComputedTextLength().toFixed(1));
      copies[i].setAttribute("lengthAdjust", "spacingAndGlyphs");
    }
    for (const name of ["class", "tabindex", "role", "style"]) copies[i].removeAttribute(name);
  });
  return copy;
}

/** Measured in the plain font that a reader of the file is likely to have. @param {string} text @param {number} width */
function wrap(text, width) {
  const ruler = /** @type {CanvasRenderingContext2D} */ (html("canvas").getContext("2d"));
  ruler.font = "12.5px Arial, sans-serif";
  /** @type {string[]} */
  const lines = [];
  for (const word of text.match(/\S+/gu) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && ruler.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/**
 * @param {Layer[]} drawn @param {string[]} notes
 * @param {Element} legend or, for a picture without one, any element that has the theme
 */
export function compose(drawn, legend, notes) {
  const layers = drawn.map((layer) => ({ ...layer })); // a canvas layer makes its SVG when asked
  const theme = getComputedStyle(legend);
  const bottom = Math.max(...layers.map(({ svg, y }) => y + svg.height.baseVal.value)) + MARGIN_PX;
  /** @type {Layer[]} */
  const keys = legend instanceof SVGSVGElement && legend.firstChild ? [{ svg: legend, y: bottom }] : [];
  const parts = [...layers, ...keys].map(({ svg: layer, y, frozen }) =>
    svg("g", { transform: `translate(${MARGIN_PX},${MARGIN_PX + y})` }, [
      frozen ? layer : freeze(layer),
    ]),
  );
  const top = bottom + (keys.length ? keys[0].svg.height.baseVal.value + MARGIN_PX : 0);
  const widths = layers.map(({ svg }) => svg.width.baseVal.value);
  const width = Math.max(...widths, ...keys.map(({ svg }) => Math.ceil(svg.getBBox().width))) + 2 * MARGIN_PX;
  const lines = wrap(notes.join(" "), width - 2 * MARGIN_PX).map((line, i) => {
    const y = top + (i + 1) * NOTE_PX;
    return svg("text", { x: MARGIN_PX, y, fill: theme.color, "font-size": 12 }, [line]);
  });
  const height = top + lines.length * NOTE_PX + MARGIN_PX;
  const fill = theme.getPropertyValue("--st-background-color");
  const paper = svg("rect", { width, height, fill });
  const font = `${theme.fontFamily}`;
  return svg("svg", { width, height, "font-family": font }, [paper, ...parts, ...lines]);
}

/** @param {SVGSVGElement} picture */
export function asSvg(picture) {
  const text = new XMLSerializer().serializeToString(picture).replace(NOT_XML, "\ufffd");
  return new Blob([text], { type: "image/svg+xml" });
}

/** @param {SVGSVGElement} picture @returns {Promise<Blob>} */
export async function asPng(picture) {
  const image = new Image();
  image.src = URL.createObjectURL(asSvg(picture));
  await image.decode();
  const scale = Math.min(2, CANVAS_SIDE_PX / Math.max(image.width, image.height));
  const [width, height] = [Math.round(image.width * scale), Math.round(image.height * scale)];
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("No room for the PNG")))),
  );
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
