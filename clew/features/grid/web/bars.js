/** The controls above the picture: which links show, following them, and zoom. */

import { html } from "../../../app/web/kit/dom.js";
import { openMenu } from "../../../app/web/kit/menu.js";
import { control } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";

const MORE = 10; // times as many lines, at each press

/** @param {Element} element */
function below(element) {
  const { left, bottom } = element.getBoundingClientRect();
  return { clientX: left, clientY: bottom };
}

/**
 * A button for each kind of link. Where that joins several pairs of regions, it opens their list.
 * @param {Stage} stage @param {GridData} data @param {GridSide} side
 */
export function drawKinds(stage, { kinds, regions, sides }, side) {
  const chips = kinds.map(({ key, name: label, colour, directed }, kind) => {
    const pairs = side.pairs.filter((pair) => pair.kind === kind);
    const shown = pairs.filter(({ hidden }) => !hidden);
    const ends = (/** @type {GridSide["pairs"][0]} */ pair) =>
      [pair.source, pair.target].map((region) => regions[region].name);
    const set = (/** @type {GridSide["pairs"]} */ some, /** @type {boolean} */ shown) =>
      stage.act({ action: "pairs", side: side.name, pairs: some.map((p) => [key, ...ends(p)]), shown });
    const inWords = (/** @type {GridSide["pairs"][0]} */ pair) =>
      `${ends(pair).join(directed ? " → " : " – ")}: ${number(pair.count)}`;
    const total = (shown.length ? shown : pairs).reduce((sum, { count }) => sum + count, 0);
    const chip = control(
      {
        class: "chip",
        title: `${pairs.slice(0, 12).map(inWords).join("\n")}\nClick to show or hide.`,
        "aria-pressed": shown.length < pairs.length ? (shown.length ? "mixed" : "false") : "true",
        "data-focus": `${side.name} ${key}`,
      },
      [
        html("i", { style: `background: ${colour}` }),
        `${label} ${number(total)}${pairs.length > 1 ? " ▾" : ""}`,
      ],
      () =>
        pairs.length < 2
          ? set(pairs, !shown.length)
          : openMenu(stage.element, below(chip), [
              { label: "Show all", act: () => set(pairs, true) },
              { label: "Hide all", act: () => set(pairs, false) },
              ...pairs.map((pair) => ({
                label: inWords(pair),
                checked: !pair.hidden,
                act: () => set([pair], pair.hidden),
              })),
            ]),
    );
    return chip;
  });
  const name = sides.length > 1 ? html("b", {}, [`Filter ${side.name}`]) : null;
  const headline = side.headline ? html("p", { class: "headline" }, [side.headline]) : null;
  return html("div", { class: "kinds" }, [name, ...chips, headline]);
}

/**
 * @param {Stage} stage @param {GridData} data
 * @param {() => string[]} chosen the ids of what is selected @param {(factor: number) => void} zoom
 */
export function drawActions(stage, { steps, taken, sides, moves, limit, filtered }, chosen, zoom) {
  /** @param {string} label @param {string} title @param {() => void} action */
  const tool = (label, title, action) => control({ title, "data-focus": label }, [label], action);
  const follows = [
    ["out", "Follow out", "Draw the links that leave"],
    ["in", "Follow in", "Draw the links that reach"],
  ].map(([direction, label, title]) =>
    tool(label, `${title} the selection, or else where the last step ended`, () => {
      const ids = chosen();
      stage.act({ action: "follow", direction, ids });
      if (ids.length) stage.pick(null, false); // so that the next step goes on from this one
    }),
  );
  const go = (/** @type {number} */ to) => () => stage.act({ action: "step", to });
  const [back, forward] = [tool("Back", "One step back", go(taken - 1)), tool("Forward", "One step on", go(taken + 1))];
  [back.disabled, forward.disabled] = [!taken, taken === steps.length];
  const history = tool(`Step ${taken} of ${steps.length} ▾`, steps[taken - 1] ?? "All links", () =>
    openMenu(stage.element, below(history), [
      ...["All links", ...steps].map((label, i) => ({ label, checked: i === taken, act: go(i) })),
      { label: "Stop following", act: () => stage.act({ action: "stop following" }) },
    ]),
  );
  history.dataset.focus = "history"; // its label changes with each step
  const drawn = Math.max(...sides.map((side) => side.drawn));
  const more = Math.min(limit.highest, MORE * drawn);
  const cut = drawn < limit.highest && sides.some((side) => side.drawn < side.total);
  const draw = (/** @type {number} */ most) => () => stage.act({ action: "lines", most });
  const element = html("div", { class: "actions" }, [
    ...follows,
    ...(steps.length ? [back, history, forward] : []),
    html("span"),
    filtered ? tool("Clear filters", "Show all links", () => stage.act({ action: "clear filters" })) : null,
    moves.length ? tool("Put back", "Return what was moved by hand", () => stage.act({ action: "put back" })) : null,
    cut ? tool("More lines", `Draw up to ${number(more)}`, draw(more)) : null,
    limit.set ? tool("Usual lines", "Draw as many as can be told apart", draw(0)) : null,
    tool("Zoom in", "Or scroll over a region, and drag the background", () => zoom(1.6)),
    tool("Zoom out", "Or scroll over a region", () => zoom(1 / 1.6)),
  ]);
  const refresh = () => follows.forEach((button) => (button.disabled = !taken && !chosen().length));
  return { element, refresh };
}
