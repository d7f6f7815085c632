/** The findings by group, in the report's order. Click to open one; drag or press to move it. */

import { button, html } from "../../../app/web/kit/dom.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet } from "../../../app/web/kit/sheet.js";

/**
 * @typedef {{id: string, title: string, status: string, detail: string, warning: string}} Entry
 * @typedef {{name: string, label: string, findings: Entry[]}} Group
 * @typedef {{chosen: string, groups: Group[], longest: number}} Outline
 * @typedef {(event: object) => void} Send
 */

const STYLE = `
.outline { padding: 6px }
.line { display: flex; align-items: center; gap: 2px; border-radius: 6px; border-top: 2px solid transparent }
.line h2 { flex: 1; margin: 8px 6px 4px; font-size: 13px; color: var(--quiet) }
.line input { flex: 1; min-width: 0; margin: 4px; font: inherit; color: inherit; background: var(--st-background-color) }
.line .title { flex: 1; padding: 4px 6px 6px; color: inherit; font-size: 14px; text-decoration: none }
.line .title span { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 3; overflow: hidden }
.line small { display: block; color: var(--quiet); font-size: 12px }
.line[data-status="ruled out"] .title span { color: var(--quiet); text-decoration: line-through }
.line:has([aria-current=true]) { background: var(--st-background-color); box-shadow: inset 3px 0 var(--st-primary-color) }
.line.target { border-top-color: var(--st-primary-color) }
.line .tool { padding: 4px; opacity: 0; white-space: nowrap; text-decoration: none }
.line:is(:hover, :focus-within, :has([aria-current=true])) .tool { opacity: 1 }
.line .tool:disabled { color: var(--st-border-color); cursor: default }
.line.last { min-height: 8px }
@media (hover: none) { .line .tool { opacity: 1 } }`;

/** @param {Component<Outline>} component */
export default function outline(component) {
  const { data } = component;
  const sheet = beginSheet(component, "outline");
  if (!sheet) return;
  const { root, send } = sheet;
  root.classList.add("evidence");

  const lines = data.groups.flatMap((group, index) => {
    const entries = group.findings.map((entry, place) => {
      const line = drawEntry(entry, entry.id === data.chosen, send);
      line.append(...arrows("finding", entry.id, place, group.findings.length, send));
      return receiving(line, { into: group.name, before: entry.id }, send);
    });
    const last = receiving(html("div", { class: "line last" }), { into: group.name }, send);
    if (!group.label) return [...entries, last];
    const heading = drawHeading(group, data.longest, send);
    heading.append(...arrows("group", group.name, index, data.groups.length, send));
    return [receiving(heading, { into: group.name, before: group.findings[0].id }, send), ...entries, last];
  });
  const top = root.scrollTop;
  const focused = root.querySelector(":focus")?.getAttribute("data-key");
  root.replaceChildren(html("style", {}, [STYLE]), ...lines);
  root.scrollTop = top;
  for (const one of root.querySelectorAll("button")) if (focused && one.dataset.key === focused) one.focus();
}

/** @param {Entry} entry @param {boolean} chosen @param {Send} send */
function drawEntry({ id, title, status, detail, warning }, chosen, send) {
  const open = html("button", { type: "button", class: "title", title, "aria-current": `${chosen}`, "data-key": id }, [
    html("span", { dir: "auto" }, [title]),
    html("small", {}, [detail]),
    warning ? html("small", {}, [html("b", {}, [warning])]) : null,
  ]);
  open.onclick = () => send({ open: id });
  const line = html("div", { class: "line", draggable: `${mayEdit()}`, "data-status": status }, [open]);
  line.ondragstart = (event) => event.dataTransfer?.setData("text/x-finding", id);
  return line;
}

/** @param {Group} group @param {number} longest @param {Send} send */
function drawHeading({ name, label }, longest, send) {
  const heading = html("h2", { dir: "auto" }, [label]);
  const rename = button("Rename", () => {
    const input = html("input", { value: name, maxlength: longest, "aria-label": "Name of the group" });
    input.onkeydown = (event) => {
      event.stopPropagation(); // Streamlit takes some letters for shortcuts
      if (event.key === "Escape") input.value = name;
      if (event.key === "Enter" || event.key === "Escape") input.blur();
    };
    input.onblur = () => {
      input.onblur = null;
      input.replaceWith(heading);
      if (input.value !== name) send({ rename: name, to: input.value });
    };
    heading.replaceWith(input);
    input.select();
  });
  rename.className = "tool";
  return html("div", { class: "line" }, [heading, mayEdit() ? rename : null]);
}

/** @param {string} kind @param {string} id @param {number} place @param {number} count @param {Send} send */
function arrows(kind, id, place, count, send) {
  if (!mayEdit()) return [];
  return [-1, 1].map((steps) => {
    const arrow = button(steps < 0 ? "↑" : "↓", () => send({ [kind]: id, steps }));
    arrow.className = "tool";
    arrow.ariaLabel = arrow.title = `Move the ${kind} ${steps < 0 ? "up" : "down"}`;
    arrow.dataset.key = `${kind} ${steps} ${id}`;
    arrow.disabled = place + steps < 0 || place + steps >= count;
    return arrow;
  });
}

/** @param {HTMLElement} line @param {object} place where a finding dropped on it goes @param {Send} send */
function receiving(line, place, send) {
  line.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("text/x-finding")) return;
    event.preventDefault();
    line.classList.add("target");
  };
  line.ondragleave = () => line.classList.remove("target");
  line.ondrop = (event) => {
    line.classList.remove("target");
    send({ place: event.dataTransfer?.getData("text/x-finding"), ...place });
  };
  return line;
}
