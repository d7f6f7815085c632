/** What can be done to one document or term, by button and by key. */

import { html } from "../../../app/web/kit/dom.js";
import { control } from "../../../app/web/kit/sheet.js";

/** @typedef {{key: string, label: string, title: string, pressed?: boolean, run: () => void}} Command */

/** @param {ForageContext} context @param {ForageSideKey} side @param {ForageRow} row @returns {Command[]} */
export function commandsFor(context, side, { id, mark, pinned }) {
  const send = (/** @type {string} */ action) => () => context.act({ action, side, id });
  const pin = () => context.act({ action: "pin", side, id, place: context.placeOf(side, id) });
  const verdicts = [
    { key: "y", label: "Relevant", title: "Mark as relevant and move on", pressed: mark > 0, run: () => context.judge(id, true) },
    { key: "n", label: "Not relevant", title: "Mark as not relevant and move on", pressed: mark < 0, run: () => context.judge(id, false) },
  ];
  return [
    ...(side === "documents" ? verdicts : []),
    { key: "p", label: pinned ? "Unpin" : "Pin", title: "What is pinned stays where it is on the map", run: pinned ? send("unpin") : pin },
    { key: "x", label: "Remove", title: "It may return on new evidence", run: send("remove") },
    { key: "b", label: "Ban", title: "It stays away until you let it back", run: send("ban") },
  ];
}

/** @param {Command[]} commands @param {string} place tells these buttons from others, to keep the focus */
export function drawCommands(commands, place) {
  return commands.map(({ key, label, title, pressed, run }) => {
    const about = { title: `${title} (${key.toUpperCase()})`, "aria-keyshortcuts": key, "data-focus": `${place} ${key}` };
    if (pressed === undefined) return control(about, [label], run);
    const hint = html("kbd", { "aria-hidden": "true" }, [key.toUpperCase()]);
    return control({ ...about, class: "outlined", "aria-pressed": `${pressed}` }, [label, hint], run);
  });
}

/** @param {string} label @param {number} share from 0 to 1 @param {(share: number) => void} slid */
export function drawSlider(label, share, slid) {
  const input = html("input", { type: "range", min: 0, max: 100, step: 5, "aria-label": label, title: label, "data-focus": label });
  let sent = (input.value = `${Math.round(20 * share) * 5}`);
  // Arrow keys change it many times, which is one step.
  let keyed = false;
  const send = () => input.value !== sent && slid(Number((sent = input.value)) / 100);
  input.onkeydown = () => void (keyed = true);
  input.onkeyup = () => void ((keyed = false), send());
  input.onchange = () => void (keyed || send());
  return input;
}

/** @param {ForageContext} context @param {ForageSideKey} side @param {ForageRow} row */
export function drawRelevance(context, side, { id, name, relevance }) {
  return drawSlider(`Relevance of ${name}`, relevance, (value) => context.act({ action: "slide", side, id, value }));
}
