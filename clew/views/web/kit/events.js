/** Gives each event an id, and sends it with those that came just before it.
 *
 * Streamlit sends the events of one moment together, and Python then sees only the last of them,
 * once for each. A busy browser makes one moment of two clicks.
 */

/** @param {(component: Component<unknown>) => unknown} show */
export function withNumberedEvents(show) {
  return (/** @type {Component<unknown>} */ component) => {
    /** @type {{id: string, event: unknown}[]} */
    let recent = [];
    /** @param {"event"} name @param {unknown} event */
    const setTriggerValue = (name, event) => {
      recent = [...recent, { id: `${Math.random()}`, event }];
      component.setTriggerValue(name, { recent });
      setTimeout(() => (recent = []));
    };
    return show({ ...component, setTriggerValue });
  };
}
