/** Gives each event an id, and sends it with those that came just before it.
 *
 * Streamlit sends the events of one moment together, and Python then sees only the last of them,
 * once for each. A busy browser makes one moment of two clicks, and a busy app keeps only the last
 * event that waits for a fragment's run.
 */

import { notePages } from "./pages.js";
import { noteTypes } from "./palette.js";
import { noteRole } from "./role.js";

const [RESENT_MS, MOST_RESENT] = [5000, 20];

/** @param {(component: Component<unknown>) => unknown} show */
export function withNumberedEvents(show) {
  return (/** @type {Component<unknown>} */ component) => {
    /** @type {{id: string, event: unknown}[]} */
    let recent = [];
    /** @param {"event"} name @param {unknown} event */
    const setTriggerValue = (name, event) => {
      const sent = { id: `${Math.random()}`, event };
      recent = [...recent.slice(-MOST_RESENT), sent];
      component.setTriggerValue(name, { recent });
      setTimeout(() => (recent = recent.filter((one) => one !== sent)), RESENT_MS);
    };
    notePages(component.data);
    noteRole(component.data);
    noteTypes(component.data);
    const cleanUp = show({ ...component, setTriggerValue });
    // Until its modules have come, a view is an empty box that nothing else tells from a drawn one.
    const root = component.parentElement;
    if (root instanceof ShadowRoot) root.host.toggleAttribute("data-drawn", true);
    return cleanUp;
  };
}
