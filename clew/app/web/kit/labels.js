/** Places labels beside their marks so that no two overlap. */

const GAP_PX = 3;

/** @param {Box} a @param {Box} b */
export const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/**
 * A box for a label: right of its mark, else left, above or below. It is added to `taken`.
 * Null if there is no room, so ask for the most important labels first.
 * @param {{x: number, y: number, r: number}} mark @param {number} width @param {number} height
 * @param {Box} room @param {Box[]} taken
 */
export function placeLabel({ x, y, r }, width, height, room, taken) {
  const away = r + GAP_PX;
  const box = [
    [x + away, y - height / 2],
    [x - away - width, y - height / 2],
    [x - width / 2, y - away - height],
    [x - width / 2, y + away],
  ]
    .map(([x, y]) => ({ x, y, width, height }))
    .filter(({ x }) => x >= room.x && x + width <= room.x + room.width)
    .filter(({ y }) => y >= room.y && y + height <= room.y + room.height)
    .find((box) => !taken.some((other) => overlap(box, other)));
  if (box) taken.push(box);
  return box ?? null;
}
