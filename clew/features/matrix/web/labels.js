/** The clusters' labels, whole, in the margin to the right of their rows. */

import { number } from "../../../app/web/kit/text.js";
import { LINE_PX } from "./frame.js";
import { membersOf, sayShare } from "./marks.js";

const [GAP_PX, BRACKET_PX, INDENT_PX] = [5, 4, 17];
const MOSTLY = 2 / 3;

/** @typedef {import("./paint.js").Sight} Sight */

/** The strip's value, if most of a cluster have the same. @param {MatrixData} data @param {import("./tree.js").Tree} tree @param {number} node */
export function sayMost({ strip }, tree, node) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const item of strip ? membersOf(tree, node) : []) {
    const word = strip?.words[item];
    if (word) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  const most = [...counts].find(([, times]) => times >= MOSTLY * tree.size(node));
  return most ? `${most[0]} (${number(most[1])} of ${number(tree.size(node))})` : "";
}

/**
 * The tops of labels of these heights, in order, as near to where they are wanted as the room allows.
 * @param {{wanted: number, height: number}[]} labels @param {number} top @param {number} bottom
 */
export function stack(labels, top, bottom) {
  // Labels that touch move as one run, to the mean of where they are wanted.
  /** @type {{top: number, height: number, sum: number, count: number}[]} */
  const runs = [];
  for (const { wanted, height } of labels) {
    let run = { top: 0, height, sum: wanted, count: 1 };
    for (;;) {
      run.top = Math.max(top, Math.min(bottom - run.height, run.sum / run.count));
      const above = runs.at(-1);
      if (!above || above.top + above.height <= run.top) break;
      runs.pop();
      const sum = above.sum + run.sum - run.count * above.height;
      run = { top: 0, height: above.height + run.height, sum, count: above.count + run.count };
    }
    runs.push(run);
  }
  /** @type {number[]} */
  const tops = [];
  for (const run of runs) {
    for (let i = 0, y = run.top; i < run.count; i++) y += labels[tops.push(y) - 1].height;
  }
  return tops;
}

/** As many as fit, the selected and the weightiest first. @param {import("../../../app/web/kit/canvas.js").Pen} pen @param {Sight} sight */
export function paintLabels(pen, { data, tree, frame: { aside, cells, down }, letters, theme, chosen, clusters, worth, worded }) {
  const room = aside.width - INDENT_PX - 2;
  const seen = (/** @type {number} */ node) => tree.end[node] > down.first && tree.start[node] <= down.last;
  const ranked = [...clusters].sort((a, b) => worth(b) - worth(a));
  const within = (/** @type {number} */ place) => Math.max(cells.y, Math.min(cells.y + cells.height, down.at(place)));
  const labels = [];
  let left = aside.height + GAP_PX;
  for (const node of new Set([...chosen.nodes, ...ranked].filter(seen))) {
    const words = worded.get(node) ?? {
      title: letters.wrap(tree.title(node), room),
      facts: [sayMost(data, tree, node), sayShare(data, tree.cohesion(node))].filter(Boolean).flatMap((one) => letters.wrap(one, room)),
    };
    worded.set(node, words);
    const height = (words.title.length + words.facts.length) * LINE_PX + GAP_PX;
    if ((left -= height) < 0) break;
    const [from, to] = [within(tree.start[node]), within(tree.end[node])];
    labels.push({ node, ...words, from, to, height, wanted: (from + to - height + GAP_PX) / 2 });
  }
  labels.sort((a, b) => a.wanted + a.height / 2 - b.wanted - b.height / 2);
  const tops = stack(labels, aside.y, aside.y + aside.height + GAP_PX);
  return labels.map(({ node, title, facts, from, to, height }, i) => {
    const [x, y, bracket] = [aside.x + INDENT_PX, Math.round(tops[i]), aside.x + BRACKET_PX + 0.5];
    const end = Math.max(y + LINE_PX / 2, Math.min(y + height - GAP_PX - LINE_PX / 2, (from + to) / 2));
    pen.ink(chosen.nodes.includes(node) ? theme.accent : theme.text, 0.6, 1);
    pen.path(`M${bracket - 3},${from + 1.5}h3V${to - 1.5}h-3M${bracket},${(from + to) / 2}L${x - 3},${end}`);
    [...title, ...facts].forEach((line, row) => {
      pen.ink(theme.text, row < title.length ? 1 : 0.75);
      pen.text(line, x, y + (row + 0.5) * LINE_PX, { font: row < title.length ? letters.bold : letters.plain });
    });
    return { node, box: { x, y, width: room, height: height - GAP_PX } };
  });
}
