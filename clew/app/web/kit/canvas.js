/** A layer of many marks. One function paints it, on a canvas for the screen and as SVG to save. */

import { html, svg } from "./dom.js";

const SPECK_PX = 1.2; // a smaller disc is painted as a square, which is several times as fast
const TURN = 2 * Math.PI;

/** @typedef {{font: string, end?: boolean, upward?: boolean}} Lettering with a CSS font */
/** @typedef {Pick<CanvasPath, "moveTo" | "lineTo">} Tracer */

/**
 * @typedef {object} Pen
 * @property {(colour: string, opacity?: number, width?: number) => void} ink with a width, it outlines
 * @property {(x: number, y: number, r: number) => void} disc
 * @property {(x: number, y: number, width: number, height: number) => void} rect faster than a path
 * @property {(d: string) => void} path in SVG's notation
 * @property {(draw: (to: Tracer) => void) => void} trace straight lines, too many to write as a path
 * @property {(text: string, x: number, y: number, look: Lettering) => void} text centred on y
 * @property {(source: HTMLCanvasElement, box: Box) => void} image stretched, with sharp pixels
 * @property {(box: Box, paint: () => void) => void} within clips what `paint` paints
 */

/** @param {CanvasRenderingContext2D} context @returns {Pen} */
function canvasPen(context) {
  let outline = false;
  let lastFont = "";
  return {
    ink(colour, opacity = 1, width = 0) {
      outline = width > 0;
      context[outline ? "strokeStyle" : "fillStyle"] = colour;
      context.globalAlpha = opacity;
      context.lineWidth = width || 1;
    },
    disc(x, y, r) {
      if (r < SPECK_PX && !outline) return context.fillRect(x - r, y - r, 2 * r, 2 * r);
      context.beginPath();
      context.arc(x, y, r, 0, TURN);
      outline ? context.stroke() : context.fill();
    },
    rect: (x, y, width, height) => context[outline ? "strokeRect" : "fillRect"](x, y, width, height),
    path: (d) => (outline ? context.stroke(new Path2D(d)) : context.fill(new Path2D(d))),
    trace(draw) {
      context.beginPath();
      draw(context);
      outline ? context.stroke() : context.fill();
    },
    text(text, x, y, { font, end, upward }) {
      if (font !== lastFont) context.font = lastFont = font;
      Object.assign(context, { textAlign: end ? "right" : "left", textBaseline: "middle" });
      if (!upward) return context.fillText(text, x, y);
      context.save();
      context.translate(x, y);
      context.rotate(-TURN / 4);
      context.fillText(text, 0, 0);
      context.restore();
    },
    image(source, { x, y, width, height }) {
      context.imageSmoothingEnabled = false;
      context.drawImage(source, x, y, width, height);
    },
    within({ x, y, width, height }, paint) {
      context.save();
      context.beginPath();
      context.rect(x, y, width, height);
      context.clip();
      paint();
      context.restore();
      lastFont = "";
    },
  };
}

/** @param {SVGElement} parent @param {CanvasRenderingContext2D} ruler @returns {Pen} */
function svgPen(parent, ruler) {
  /** @type {import("./dom.js").Attributes} */
  let look = {};
  const short = (/** @type {number} */ n) => +n.toFixed(2);
  return {
    ink(colour, opacity = 1, width = 0) {
      look = width
        ? { fill: "none", stroke: colour, "stroke-width": short(width), opacity }
        : { fill: colour, opacity };
    },
    disc: (x, y, r) =>
      parent.append(svg("circle", { cx: short(x), cy: short(y), r: short(r), ...look })),
    rect: (x, y, width, height) => parent.append(svg("rect", { x, y, width, height, ...look })),
    path: (d) => parent.append(svg("path", { d, ...look })),
    trace(draw) {
      let d = "";
      const step = (/** @type {string} */ verb) => (/** @type {number} */ x, /** @type {number} */ y) =>
        (d += `${verb}${+x.toFixed(1)},${+y.toFixed(1)}`);
      draw({ moveTo: step("M"), lineTo: step("L") });
      if (d) parent.append(svg("path", { d, ...look }));
    },
    text(text, x, y, { font, end, upward }) {
      const transform = `translate(${short(x)},${short(y)})${upward ? " rotate(-90)" : ""}`;
      const set = { transform, dy: "0.35em", "text-anchor": end ? "end" : "start" };
      // The app's font does not travel with the file, and a wider one would be cut off.
      ruler.font = font;
      const fit = { textLength: short(ruler.measureText(text).width), lengthAdjust: "spacingAndGlyphs" };
      const element = parent.appendChild(svg("text", { ...set, ...fit, ...look }, [text]));
      element.style.font = font;
    },
    image(source, box) {
      const set = { preserveAspectRatio: "none", "image-rendering": "pixelated" };
      parent.append(svg("image", { ...box, ...set, href: source.toDataURL() }));
    },
    within({ x, y, width, height }, paint) {
      const outer = parent;
      const viewBox = `${x} ${y} ${width} ${height}`;
      parent = outer.appendChild(svg("svg", { x, y, width, height, viewBox }));
      paint();
      parent = outer;
    },
  };
}

/** @param {number} width @param {number} height */
export function canvasLayer(width, height) {
  const scale = devicePixelRatio;
  const element = html("canvas", { width: width * scale, height: height * scale });
  Object.assign(element.style, { width: `${width}px`, height: `${height}px` });
  // This option keeps the canvas off the GPU, which is slow to emulate where there is none.
  const context = /** @type {CanvasRenderingContext2D} */ (
    element.getContext("2d", { willReadFrequently: true })
  );
  context.scale(scale, scale);
  /** @type {(pen: Pen) => void} */
  let latest = () => {};
  return {
    element,
    /** Replaces what the layer shows. @param {(pen: Pen) => void} paint */
    paint(paint) {
      context.clearRect(0, 0, width, height);
      (latest = paint)(canvasPen(context));
    },
    /** @type {Layer} */
    layer: {
      y: 0,
      frozen: true,
      get svg() {
        const picture = svg("svg", { width, height });
        latest(svgPen(picture, context));
        return picture;
      },
    },
  };
}

/** The theme's colours, which a canvas cannot take from a style sheet. @param {Element} element */
export function themeOf(element) {
  const style = getComputedStyle(element);
  const read = (/** @type {string} */ name) => style.getPropertyValue(`--st-${name}-color`).trim();
  return { text: read("text"), paper: read("background"), accent: read("primary") };
}
