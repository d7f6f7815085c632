/** Builds elements. Strings become text nodes, so a user's text can never become markup. */

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string | null} Child */

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  for (const child of children) if (child !== null) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} [attributes] @param {Child[]} [children]
 */
export function html(tag, attributes = {}, children = []) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag @param {Attributes} [attributes] @param {Child[]} [children]
 */
export function svg(tag, attributes = {}, children = []) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} label @param {() => void} action */
export function button(label, action) {
  const element = html("button", { type: "button" }, [label]);
  element.onclick = action;
  return element;
}

/**
 * The component's own element, which outlives Streamlit's reruns.
 * @param {Component<unknown>} component @param {string} name
 */
export function rootOf({ parentElement }, name) {
  const found = parentElement.querySelector(`.${name}`);
  return found instanceof HTMLElement
    ? found
    : parentElement.appendChild(html("div", { class: name }));
}
