/** What the menus offer. Python acts on it in ../view/edits.py and ../page/actions.py. */

import { mayEdit } from "../../../app/web/kit/role.js";
import { count } from "../../../app/web/kit/text.js";
import { describeMark } from "./marks.js";
import { membersOf } from "./model.js";

/** @import {Item} from "../../../app/web/kit/menu.js" */
/** @import {Data, Mark, Model} from "./model.js" */

/** @param {Stage} stage @param {string} label @param {Action} action @returns {Item} */
const item = (stage, label, action) => ({ label, act: () => stage.act(action) });

/**
 * @param {Stage} stage @param {Record<string, string>} labels @param {string} now
 * @param {(value: string) => Action} action
 */
const choice = (stage, labels, now, action) =>
  Object.entries(labels).map(([value, label]) => ({
    label,
    checked: value === now,
    act: () => stage.act(action(value)),
  }));

/** @param {Stage} stage @param {Data} data @param {number} n @returns {Item[]} */
export function listMenu(stage, data, n) {
  const { domain, order } = data.lists[n];
  const rest = data.lists.map((list) => list.domain).filter((_, i) => i !== n);
  const show = (/** @type {string} */ label, /** @type {string[]} */ lists) =>
    item(stage, label, { action: "lists", lists });
  const putAt = (/** @type {number} */ i) => [...rest.slice(0, i), domain, ...rest.slice(i)];
  return [
    "Order by",
    ...choice(stage, data.choices.listOrder, order, (order) => ({ action: "order", domain, order })),
    "This list",
    ...(n > 0 ? [show("Move left", putAt(n - 1))] : []),
    ...(n < rest.length ? [show("Move right", putAt(n + 1))] : []),
    ...(rest.length > 1 ? [show("Remove", rest)] : []),
  ];
}

/** @param {Stage} stage @param {Data} data @param {number} n @returns {Item[]} */
export function gapMenu(stage, data, n) {
  const { mode, order } = data.gaps[n];
  const lists = [data.lists[n].domain, data.lists[n + 1].domain];
  const now = { action: "between", lists, mode, order };
  return [
    "Show",
    ...choice(stage, data.choices.mode, mode, (mode) => ({ ...now, mode })),
    "Order the groups by",
    ...choice(stage, data.choices.groupOrder, order, (order) => ({ ...now, order })),
  ];
}

/** Ways back from the user's own changes. @param {Stage} stage @param {Data} data */
export function undoMenu(stage, { hidden, only, moves, apart }) {
  const all = { action: "edges", hidden: [], only: [] };
  return [
    ...(hidden.length || only.length ? [item(stage, "Show all edges", all)] : []),
    ...(moves.length ? [item(stage, "Undo all dragging", { action: "move", moves: [] })] : []),
    ...(apart ? [item(stage, "Merge what was split", { action: "rejoin" })] : []),
  ];
}

/** The bundles from left to right, if they are a chain. @param {Mark[]} bundles */
function asChain(bundles) {
  const chain = [...bundles].sort((a, b) => a.column - b.column);
  const joined = chain.slice(1).every((next, i) => {
    const members = new Set(membersOf(chain[i]));
    return next.column === chain[i].column + 1 && membersOf(next).some((m) => members.has(m));
  });
  return chain.length > 1 && joined ? chain : null;
}

/**
 * @param {Stage} stage @param {Data} data @param {Model} model
 * @param {number} index the mark
 * @param {Set<number>} picked
 * @param {{top: () => void, here: () => void}} move
 * @returns {Item[]}
 */
export function markMenu(stage, data, { marks }, index, picked, move) {
  const mark = marks[index];
  const { id, domain, bundle } = mark;
  const chosen = [...new Set([index, ...picked])].map((i) => marks[i]);
  const keep = (/** @type {string} */ label, /** @type {Mark[]} */ chain) => {
    const lists = chain.map(({ column }) => data.lists[column].domain);
    return item(stage, label, { action: "keep", ids: chain.map(({ id }) => id), lists });
  };
  /** @param {string} label @param {string[]} hidden @param {string[]} only */
  const edges = (label, hidden, only) => item(stage, label, { action: "edges", hidden, only });
  const others = data.hidden.filter((other) => other !== id);
  const items = [
    describeMark(data, mark)[0],
    item(stage, "Open documents", { action: "documents", id, domain }),
    data.hidden.includes(id)
      ? edges("Show its edges", others, data.only)
      : edges("Hide its edges", [...others, id], data.only),
    picked.size > 1 && picked.has(index)
      ? edges("Hide all edges but the selection's", [], chosen.map(({ id }) => id))
      : edges("Hide all other edges", [], [id]),
    { label: "Move to the top", act: move.top },
  ];
  if (bundle) {
    items.push({ label: "Gather its members here", act: move.here });
    const alongside = chosen.filter((each) => each.bundle && each.column === mark.column);
    if (alongside.length > 1) {
      const label = `Merge these ${count(alongside.length, "group")}`;
      items.push(item(stage, label, { action: "merge", ids: alongside.map(({ id }) => id) }));
    }
    if (bundle.merged.length) {
      const label = `Split into ${count(bundle.merged.length, "group")}`;
      items.push(item(stage, label, { action: "split", ids: bundle.merged }));
    }
    if (mayEdit()) items.push(keep("Keep in the graph", [mark]));
    const chain = asChain(chosen.filter((each) => each.bundle));
    if (chain && mayEdit()) items.push(keep(`Keep the chain of ${count(chain.length, "group")}`, chain));
  }
  return [...items, ...undoMenu(stage, data)];
}
