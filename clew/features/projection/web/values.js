/** The table's values, from 0 to 1, as rings and marks show them. */

/** What the compared items are called on the sliders. */
export const LETTERS = "ABCDE";

/** @param {number} share */
export const percent = (share) =>
  share > 0 && share < 1e-5 ? "≈0%" : `${(100 * share).toLocaleString("en", { maximumSignificantDigits: share < 0.1 ? 2 : 3 })}%`;

/**
 * A function that gives a point's values for each point of the other side, if they were sent.
 * @param {ProjectionData} data
 */
export function valuesIn({ columns, detail, comparison }) {
  const bytes = columns.map((column) => (column === null ? null : atob(column)));
  const complete = !bytes.includes(null);
  return (/** @type {ProjectionPoint} */ { side, index }) => {
    if (detail?.side === side && detail.index === index) return detail.shares;
    if (side === 0 && comparison?.items.includes(index)) return comparison.shares[comparison.items.indexOf(index)];
    if (side === 0) return complete ? bytes.map((column) => (column?.charCodeAt(index) ?? 0) / 255) : null;
    const column = bytes[index];
    return column === null ? null : Array.from(column, (byte) => byte.charCodeAt(0) / 255);
  };
}
