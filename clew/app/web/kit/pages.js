/** Which pages the app has. A feature can be deleted, and then nothing offers a way to it. */

/** @type {string[]} */
let pages = [];

/** @param {unknown} data a component's, to which clew.app.components.mount adds the pages */
export function notePages(data) {
  pages = /** @type {{appPages?: string[]} | null} */ (data)?.appPages ?? pages;
}

/** @param {string} name */
export const hasPage = (name) => pages.includes(name);
