/** What the marks and lines stand for: their ids, and their details in words. */

import { count, number } from "../../../app/web/kit/text.js";

/** @param {GridData} data */
export function makeModel(data) {
  const { cells, nodes, regions, kinds } = data;
  const starts = [0]; // each cell's first mark
  cells.count.forEach((n, cell) => starts.push(starts[cell] + (nodes ? n : 1)));
  const cellById = new Map(cells.id.map((id, cell) => [id, cell]));
  const named = new Map(nodes?.slot.map((slot, i) => [slot, i]));

  /** @param {number} mark */
  function cellOf(mark) {
    let [low, high] = [0, cells.id.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      starts[middle] <= mark ? (low = middle) : (high = middle - 1);
    }
    return low;
  }

  /** A node that came without its id goes by its rank in its cell. @param {number} mark */
  function idOf(mark) {
    const cell = cellOf(mark);
    if (!nodes) return cells.id[cell];
    return nodes.id[named.get(mark) ?? -1] ?? `rank:${mark - starts[cell]}:${cells.id[cell]}`;
  }

  /** A node with several values is in several cells, and each copy moves alone. */
  const moveId = (/** @type {number} */ mark) =>
    nodes && named.has(mark) ? `${idOf(mark)}@${cells.id[cellOf(mark)]}` : idOf(mark);

  /** @type {Map<string, number[]>} */
  const byId = new Map();
  const add = (/** @type {string} */ id, /** @type {number} */ mark) =>
    byId.get(id)?.push(mark) ?? byId.set(id, [mark]);
  for (const mark of nodes ? nodes.slot : cells.id.keys()) add(idOf(mark), mark);

  /** @param {string} id */
  function marksOf(id) {
    const whole = nodes ? cellById.get(id) : undefined;
    if (whole !== undefined) return Array.from({ length: cells.count[whole] }, (_, i) => starts[whole] + i);
    const [, rank, cell] = (nodes && /^rank:(\d+):(.*)$/s.exec(id)) || [];
    const at = cellById.get(cell) ?? -1;
    return at >= 0 && +rank < cells.count[at] ? [starts[at] + +rank] : (byId.get(id) ?? []);
  }

  /** The inverse of `moveId`. @param {string} id */
  function markAt(id) {
    const ends = [...id.matchAll(/@|$/g)].map(({ index }) => id.slice(0, index));
    return ends.flatMap(marksOf).find((mark) => moveId(mark) === id);
  }

  /** @type {Map<number, number[]>} */
  const moved = new Map();
  for (const [id, x, y] of data.moves) {
    const mark = markAt(id);
    if (mark !== undefined) moved.set(mark, [x, y]);
  }

  /** @param {number} cell */
  function placeOf(cell) {
    const region = regions[cells.region[cell]];
    const axes = /** @type {const} */ (["x", "y"]).filter((axis) => region[axis].label);
    const bins = axes.map((axis) => {
      const bin = region[axis].bins[cells[axis][cell]];
      return axis === "y" && region.named ? bin : `${region[axis].label} ${bin}`;
    });
    return [region.name, ...bins].join(" · ");
  }

  const nameOf = (/** @type {number} */ mark) =>
    nodes?.name[named.get(mark) ?? -1] ?? placeOf(cellOf(mark));
  const amount = (/** @type {number} */ n) => number(+n.toFixed(2));

  /** @param {GridTarget} target */
  function describe({ panel: { side }, mark, line = 0 }) {
    if (mark === undefined) {
      const { kind, source, target, count: links, weight } = side.lines;
      const { label, directed } = kinds[kind[line]];
      const weighs = weight[line] === links[line] ? "" : `, weighing ${amount(weight[line])}`;
      return [
        `${label}: ${count(links[line], "link")}${weighs}`,
        `${directed ? "From" : "Between"} ${nameOf(source[line])}`,
        `${directed ? "to" : "and"} ${nameOf(target[line])}`,
      ];
    }
    const cell = cellOf(mark);
    const size = cells.count[cell];
    const { sized } = regions[cells.region[cell]];
    if (nodes) {
      const links = nodes.links[named.get(mark) ?? -1];
      return links === undefined
        ? [`One of ${count(size, "node")}`, placeOf(cell), "Click to see which"]
        : [nameOf(mark), placeOf(cell), `${count(links, "link")} in all`];
    }
    return [
      placeOf(cell),
      `${count(size, "node")}, ${number(side.linked[cell])} with a link that passes the filter`,
      ...(sized ? [`${sized}: ${amount(cells.size[cell])}`] : []),
      cells.first[cell] + (size > 1 ? ` and ${number(size - 1)} more` : ""),
    ];
  }

  /** @param {GridTarget} target */
  function identify({ panel: { side }, mark, line = 0 }) {
    if (mark !== undefined) return idOf(mark);
    const { kind, source, target } = side.lines;
    const ends = [source[line], target[line]].map(idOf);
    return `lines:${JSON.stringify([side.name, kinds[kind[line]].key, ...ends])}`;
  }

  return { data, starts, moved, cellOf, idOf, moveId, marksOf, markAt, placeOf, describe, identify };
}

/** @typedef {ReturnType<typeof makeModel>} Model */
