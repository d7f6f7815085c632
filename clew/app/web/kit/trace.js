/** Redraws what is in sight of an element as plain SVG, for views that are made of HTML.
 *
 * Not with a foreignObject, which word processors and drawing programs leave blank.
 */

import { html, svg } from "./dom.js";
import { freeze } from "./export.js";

const SIDES = ["top", "right", "bottom", "left"];

/** @param {DOMRect} a @param {DOMRect} b */
const meet = (a, b) => a.right > b.left && a.left < b.right && a.bottom > b.top && a.top < b.bottom;

/** Any CSS colour in the one notation that every reader of SVG knows, or null if it is clear. */
function makeInk() {
  const canvas = html("canvas", { width: 1, height: 1 });
  const context = /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  return (/** @type {string} */ colour) => {
    context.clearRect(0, 0, 1, 1);
    context.fillStyle = colour;
    context.fillRect(0, 0, 1, 1);
    const [r, g, b, a] = context.getImageData(0, 0, 1, 1).data;
    return a ? { fill: `rgb(${r},${g},${b})`, "fill-opacity": (a / 255).toFixed(2) } : null;
  };
}

/** A text node's words, joined into the lines that the browser set. @param {Text} node @param {DOMRect} sight */
function linesOf(node, sight) {
  const range = new Range();
  range.selectNode(node);
  if (!meet(range.getBoundingClientRect(), sight)) return [];
  /** @type {{text: string, left: number, right: number, middle: number}[]} */
  const lines = [];
  /** @param {number} start @param {string} word */
  const add = (start, word) => {
    range.setStart(node, start);
    range.setEnd(node, start + word.length);
    const [box, ...others] = range.getClientRects();
    if (others.length && [...word].length > 1) {
      for (const letter of word.matchAll(/./gu)) add(start + letter.index, letter[0]);
    } else if (box && meet(box, sight)) {
      const [last, middle] = [lines.at(-1), box.top + box.height / 2];
      if (last && Math.abs(last.middle - middle) < 3) {
        last.text += /\s/.test(node.data[start - 1]) ? ` ${word}` : word;
        [last.left, last.right] = [Math.min(last.left, box.left), Math.max(last.right, box.right)];
      } else lines.push({ text: word, left: box.left, right: box.right, middle });
    }
  };
  for (const word of node.data.matchAll(/\S+/gu)) add(word.index, word[0]);
  return lines;
}

/** @param {Element} root @returns {Layer} */
export function trace(root) {
  const [whole, ink] = [root.getBoundingClientRect(), makeInk()];
  /** @param {number} x @param {number} y @param {number} width @param {number} height */
  const place = (x, y, width, height) => ({ x: x - whole.x, y: y - whole.y, width, height });

  /** @param {DOMRect} box @param {CSSStyleDeclaration} style */
  function drawBox({ x, y, width, height }, style) {
    const rx = Math.min(parseFloat(style.borderTopLeftRadius), height / 2);
    const paper = ink(style.backgroundColor);
    const borders = SIDES.map((side, n) => {
      const size = parseFloat(style.getPropertyValue(`border-${side}-width`));
      const colour = size && ink(style.getPropertyValue(`border-${side}-color`));
      const edge =
        n % 2
          ? place(side === "left" ? x : x + width - size, y, size, height)
          : place(x, side === "top" ? y : y + height - size, width, size);
      return colour ? svg("rect", { ...edge, ...colour }) : null;
    });
    return [paper && svg("rect", { ...place(x, y, width, height), rx, ...paper }), ...borders];
  }

  /** @param {string} text @param {import("./dom.js").Attributes} at @param {CSSStyleDeclaration} style */
  function drawText(text, at, { color, fontSize, fontWeight, fontStyle }) {
    const font = { "font-size": fontSize, "font-weight": fontWeight, "font-style": fontStyle };
    return svg("text", { ...at, dy: "0.35em", ...ink(color), ...font }, [text]);
  }

  /** @param {Element} element @param {DOMRect} sight @returns {(SVGElement | null)[]} */
  function draw(element, sight) {
    const [box, style] = [element.getBoundingClientRect(), getComputedStyle(element)];
    const hidden = style.visibility === "hidden" || style.opacity === "0" || style.display === "none";
    if (hidden || element.matches(".savers, .tooltip, .card > .buttons") || (box.height && !meet(box, sight))) return [];
    if (element.parentElement?.matches("details:not([open])") && !element.matches("summary")) return [];
    const at = place(box.x, box.y, box.width, box.height);
    if (element instanceof SVGSVGElement) {
      return [svg("g", { transform: `translate(${at.x},${at.y})` }, [freeze(element)])];
    }
    if (element instanceof HTMLCanvasElement) return [svg("image", { ...at, href: element.toDataURL() })];
    const parts = [...element.getClientRects()].flatMap((line) => drawBox(line, style));
    if (element.matches(".meter")) { // its bar is a gradient
      const width = (at.width * parseFloat(style.getPropertyValue("--share"))) / 100;
      parts.push(svg("rect", { ...at, width, ...ink(style.getPropertyValue("--colour")), opacity: 0.38 }));
    }
    if (element.matches("input[type=checkbox]")) return [];
    if (element.matches("input, select, textarea")) {
      const { value } = /** @type {HTMLInputElement} */ (element);
      const text = element instanceof HTMLSelectElement ? element.selectedOptions[0]?.text : value;
      const words = drawText(text ?? "", { x: 4, y: at.height / 2 }, style);
      return [...parts, svg("svg", at, [words])];
    }
    const clips = style.overflow !== "visible" && box.height > 0;
    const inside = [...(element.shadowRoot ?? element).childNodes].flatMap((node) => {
      if (node instanceof Element) return draw(node, clips ? box : sight);
      if (!(node instanceof Text)) return [];
      return linesOf(node, clips ? box : sight).map(({ text, left, right, middle }) => {
        const { x, y, width } = place(left, middle, right - left, 0);
        return drawText(text, { x, y, textLength: width, lengthAdjust: "spacingAndGlyphs" }, style);
      });
    });
    const viewBox = `${at.x} ${at.y} ${at.width} ${at.height}`;
    return clips ? [...parts, svg("svg", { ...at, viewBox }, inside)] : [...parts, ...inside];
  }

  const size = { width: Math.ceil(whole.width), height: Math.ceil(whole.height) };
  return { svg: svg("svg", size, draw(root, whole)), y: 0, frozen: true };
}
