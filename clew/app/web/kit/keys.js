/** What keys mean, alike in every picture. */

/** The way that each arrow points on the screen. @type {Record<string, [number, number]>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Whether a click or key adds to the selection. @param {MouseEvent | KeyboardEvent} event */
export const adds = (event) => event.ctrlKey || event.metaKey || event.shiftKey;

/** Whether a key is meant for the browser, and not for the picture. @param {KeyboardEvent} event */
export const isShortcut = (event) => event.ctrlKey || event.metaKey || event.altKey;
