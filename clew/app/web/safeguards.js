/** On every page, keeps a click from dropping what was typed, and a double click from acting twice. */

import { anyUnsaved, saveDrafts } from "./kit/drafts.js";

const DESTROYS = /(Remove|Delete|Erase|Drop|Hide)\b/; // in a button's label, maybe after an icon's name
const UNDOES = /(Undo|Restore)\b/;
const START_MS = 3000; // for a run to begin; a field that went back to its value starts none

/** @param {Event} event @param {string} selector */
function within(event, selector) {
  const found = event.composedPath().find((one) => one instanceof HTMLElement && one.matches(selector));
  return /** @type {HTMLElement | undefined} */ (found);
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** @template {keyof WindowEventMap} K @param {K} type @param {(event: WindowEventMap[K]) => void} handle */
const before = (type, handle) => addEventListener(type, handle, { capture: true });

// The second click of two would confirm the first, or land on whatever took its button's place.

let destroyed = false;
let undid = false;
before("click", (event) => {
  const label = within(event, "button")?.textContent ?? "";
  const destroys = DESTROYS.test(label);
  if (event.detail < 2) [destroyed, undid] = [destroys, UNDOES.test(label)];
  // A longer run of clicks on Undo is meant to go back several steps.
  else if (destroyed || destroys || (undid && event.detail === 2)) swallow(event);
});

// Streamlit's select boxes forget what was typed unless Enter follows.

/** The field that the user has typed in since it got the focus. @type {HTMLElement | null} */
let typed = null;
/** @type {WeakSet<Element>} */
const dialogsTypedIn = new WeakSet();
before("input", (event) => {
  typed = /** @type {HTMLElement} */ (event.target);
  const dialog = typed.closest("[role=dialog]");
  if (dialog) dialogsTypedIn.add(dialog);
});
before("focusout", (event) => event.isTrusted && (typed = null)); // a list of options fakes some

/** Takes the words as they are if the box allows that, and else the one option that they fit. */
function commitChoice() {
  const box = typed;
  if (!(box instanceof HTMLInputElement) || box.role !== "combobox") return;
  const list = document.getElementById(box.getAttribute("aria-controls") ?? "");
  const options = /** @type {HTMLElement[]} */ ([...(list?.querySelectorAll("[role=option][data-key]") ?? [])]);
  const labelled = (/** @type {string} */ label) => options.find((one) => one.textContent === label);
  const choice = box.value
    ? (labelled(box.value) ?? labelled(`Add: ${box.value}`) ?? (options.length === 1 ? options[0] : null))
    : box.closest(".stSelectbox")?.querySelector("[aria-label='Clear value']");
  typed = null;
  if (choice instanceof HTMLElement) choice.click();
}
before("keydown", (event) => event.key === "Tab" && commitChoice());
before("pointerdown", (event) => {
  const own = within(event, ".stSelectbox, .stMultiSelect")?.contains(typed) || within(event, "[role=listbox]");
  if (!own) commitChoice();
});

// A click beside a dialog closes it, with all that it holds.

for (const type of /** @type {const} */ (["pointerdown", "click"])) {
  before(type, (event) => {
    const dialog = document.querySelector(".stDialog [role=dialog]");
    const target = /** @type {Node} */ (event.target);
    if (dialog && dialogsTypedIn.has(dialog) && target !== dialog && target.contains(dialog)) swallow(event);
  });
}

// A click's run cuts short the one that is storing what was typed, and a download waits for no run.

/** Ends with the run that takes in the last change. @type {Promise<void> | null} */
let arriving = null;

function expectRun() {
  const app = /** @type {HTMLElement} */ (document.querySelector(".stApp"));
  const idle = () => app.dataset.testScriptState === "notRunning";
  /** @type {Promise<void>} */
  const run = new Promise((resolve) => {
    let earlier = !idle(); // a run that is under way may end before the new one begins
    const check = () => {
      if (!idle()) return void (earlier = false);
      if (earlier) return void ((earlier = false), setTimeout(check, START_MS));
      observer.disconnect();
      if (arriving === run) arriving = null;
      resolve();
    };
    const observer = new MutationObserver(check);
    observer.observe(app, { attributeFilter: ["data-test-script-state"] });
    if (!earlier) setTimeout(check, START_MS);
  });
  arriving = run;
}

before("change", (event) => within(event, ".stTextInput, .stTextArea") && !within(event, ".stForm") && expectRun());

let holding = false;
before("click", async (event) => {
  const saved = event.isTrusted && saveDrafts(event.composedPath());
  if (saved) expectRun();
  const pressed = within(event, "button:not([aria-haspopup]), a");
  if (!pressed || !arriving || !(saved || holding || within(event, ".stDownloadButton"))) return;
  swallow(event);
  if (holding) return;
  holding = true;
  while (arriving) await arriving;
  holding = false;
  const twins = [...document.querySelectorAll(pressed.localName)].filter((one) => one.textContent === pressed.textContent);
  /** @type {HTMLElement | undefined} */ (pressed.isConnected ? pressed : twins[0])?.click();
});

// Leaving the app. The query's box keeps its own text: see draft.js.

before("beforeunload", (event) => {
  if (anyUnsaved() || typed?.closest("[class*=st-key-finding-], .stDialog")) event.preventDefault();
});

export default function safeguards() {}
