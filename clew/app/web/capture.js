/** Takes the page's picture for a finding, shows it small, and sends it to Python. */

import { html, rootOf } from "./kit/dom.js";
import { asPng, asSvg } from "./kit/export.js";
import { recolourForPaper } from "./kit/paper.js";
import { pictureOf } from "./kit/savers.js";

const [TRIES, PAUSE_MS] = [100, 50];

/** @param {Blob} blob @returns {Promise<string>} */
function asAddress(blob) {
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  return new Promise((resolve) => (reader.onload = () => resolve(`${reader.result}`)));
}

/** @param {Component<{key: string}>} component @param {HTMLElement} root */
async function take(component, root) {
  let picture = null;
  // The view's own module may still be on its way.
  for (let n = 0; !picture && n < TRIES; n++) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    picture = pictureOf(component.data.key, root);
  }
  if (!picture) return {};
  await recolourForPaper(picture, root);
  const src = await asAddress(await asPng(picture));
  root.append(html("img", { src, alt: "The finding's picture" }));
  return { svg: await asSvg(picture).text(), png: src.slice(src.indexOf(",") + 1), viewpoint: picture.dataset.viewpoint };
}

/** @param {Component<{key: string}>} component */
export default function capture(component) {
  const root = rootOf(component, "capture");
  if (root.dataset.taken) return;
  root.dataset.taken = "true";
  take(component, root)
    .catch((error) => ({ problem: `${error}` }))
    .then((event) => component.setTriggerValue("event", event));
}
