/** Words and numbers as the pictures write them. */

const LABEL_PX = 13;
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

const numbers = new Intl.NumberFormat("en-US");

/** @param {number} n */
export const number = (n) => numbers.format(n);

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** In pixels. @param {string} text @param {string} font as CSS writes one */
export function widthOf(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

/**
 * A label on one line, or else on two, parted after a word. Only the second is cut.
 * @param {string} text @param {number} width @param {(text: string, width: number) => string} shorten
 */
export function inTwoLines(text, width, shorten) {
  const cut = shorten(text, width);
  const end = cut === text ? 0 : text.lastIndexOf(" ", cut.length - 1);
  return end > 0 ? [text.slice(0, end), shorten(text.slice(end + 1), width)] : [cut];
}

/**
 * A function that cuts a label to a width in pixels, in the font of `element`.
 * @param {Element} element
 */
export function shortener(element) {
  const font = `${LABEL_PX}px ${getComputedStyle(element).fontFamily}`;
  return (/** @type {string} */ text, /** @type {number} */ width) => {
    if (widthOf(text, font) <= width) return text;
    // By code point, so that no character is cut in half.
    const letters = Array.from(text).slice(0, Math.max(1, width / 2));
    const cut = (/** @type {number} */ n) => `${letters.slice(0, n).join("").trimEnd()}…`;
    let [fits, most] = [1, letters.length];
    while (fits < most) {
      const n = (fits + most + 1) >> 1;
      widthOf(cut(n), font) > width ? (most = n - 1) : (fits = n);
    }
    return cut(fits);
  };
}
