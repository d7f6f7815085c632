/** The Overview's next steps, in the place of the evidence while nothing is selected. */

import { button, html, rootOf } from "../../../app/web/kit/dom.js";
import { fitToWindow } from "../../../app/web/kit/fit.js";
import { announce } from "../../../app/web/kit/selection.js";

/** @param {Component<{steps: {action: string, reason: string}[]}>} component */
export default function steps(component) {
  const root = rootOf(component, "evidence");
  announce({ picked: [], members: [] });
  fitToWindow(root);
  const items = component.data.steps.map(({ action, reason }) =>
    html("li", {}, [
      button(action, () => component.setTriggerValue("event", { action })),
      html("div", { class: "aside", dir: "auto" }, [reason]),
    ]),
  );
  root.replaceChildren(html("h2", {}, ["Next steps"]), html("ul", { class: "next" }, items));
}
