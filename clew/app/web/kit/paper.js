/** Recolours a picture that was drawn in the dark theme, so that it can be printed on white. */

import { html } from "./dom.js";
import { FIXED_COLOURS } from "./palette.js";

const PAINTS = ["fill", "stroke", "stop-color"];
// By name, the light theme's colours in clew/app/config.toml.
const LIGHT = { background: "#ffffff", text: "#1f2630", primary: "#c2500a", link: "#1c5fa8" };

/** @param {ArrayLike<number>} rgb */
const luma = (rgb) => 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];

/** @param {number} width @param {number} height */
function makeContext(width, height) {
  const canvas = html("canvas", { width, height });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
}

/**
 * The theme's colours become the light theme's, and entity types keep theirs. Any other colour
 * keeps its hue and turns its lightness over, so what was faint on black is faint on white.
 * @param {SVGSVGElement} picture from `compose` @param {Element} themed any element of a component
 */
export async function recolourForPaper(picture, themed) {
  const [style, probe] = [getComputedStyle(themed), makeContext(1, 1)];
  /** Red, green, blue and opacity, each up to 255. @param {string} colour */
  const read = (colour) => {
    probe.clearRect(0, 0, 1, 1);
    probe.fillStyle = colour;
    probe.fillRect(0, 0, 1, 1);
    return [...probe.getImageData(0, 0, 1, 1).data];
  };
  const own = (/** @type {string} */ name) => read(style.getPropertyValue(`--st-${name}-color`));
  const [paper, ink] = [own("background"), own("text")];
  if (luma(paper) > luma(ink)) return;

  const [white, black] = [read(LIGHT.background), read(LIGHT.text)];
  /** @param {ArrayLike<number>} rgb */
  const turn = (rgb) => {
    const share = (luma(rgb) - luma(paper)) / (luma(ink) - luma(paper));
    const grey = (/** @type {number} */ from, /** @type {number} */ to) => from + share * (to - from);
    return [0, 1, 2].map((i) => rgb[i] - grey(paper[i], ink[i]) + grey(white[i], black[i]));
  };
  const known = [
    ...Object.entries(LIGHT).map(([name, colour]) => [own(name), read(colour)]),
    ...FIXED_COLOURS.map((colour) => [read(colour), read(colour)]),
  ];
  /** @param {string} colour */
  const recolour = (colour) => {
    const was = read(colour);
    const slack = 255 / was[3]; // a canvas rounds the channels of a translucent colour
    const same = known.find(([one]) => [0, 1, 2].every((i) => Math.abs(one[i] - was[i]) < slack));
    const rgb = (same?.[1] ?? turn(was)).slice(0, 3).map((n) => Math.round(Math.min(255, Math.max(0, n))));
    return was[3] === 255 ? `rgb(${rgb})` : `rgba(${rgb},${(was[3] / 255).toFixed(2)})`;
  };

  const done = new Map();
  for (const element of picture.querySelectorAll("*")) {
    for (const name of PAINTS) {
      const colour = element.getAttribute(name);
      if (colour === null) continue;
      if (!done.has(colour)) done.set(colour, CSS.supports("color", colour) ? recolour(colour) : colour);
      element.setAttribute(name, done.get(colour));
    }
  }
  for (const element of picture.querySelectorAll("image")) {
    const image = html("img", { src: element.href.baseVal });
    await image.decode();
    const context = makeContext(image.width, image.height);
    context.drawImage(image, 0, 0);
    const pixels = context.getImageData(0, 0, image.width, image.height);
    const { data } = pixels;
    for (let at = 0; at < data.length; at += 4) if (data[at + 3]) data.set(turn(data.subarray(at, at + 3)), at);
    context.putImageData(pixels, 0, 0);
    element.href.baseVal = context.canvas.toDataURL();
  }
}
