/** Words and numbers as the pictures write them. */

const LABEL_PX = 13;
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @param {number} n */
export const number = (n) => n.toLocaleString("en-US");

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/**
 * A function that cuts a label to a width in pixels, in the font of `element`.
 * @param {Element} element
 */
export function shortener(element) {
  const font = `${LABEL_PX}px ${getComputedStyle(element).fontFamily}`;
  return (/** @type {string} */ text, /** @type {number} */ width) => {
    ruler.font = font;
    if (ruler.measureText(text).width <= width) return text;
    // By code point, so that no character is cut in half.
    const letters = Array.from(text).slice(0, Math.max(1, width / 2));
    const cut = () => `${letters.join("").trimEnd()}…`;
    while (letters.length > 1 && ruler.measureText(cut()).width > width) letters.pop();
    return cut();
  };
}
