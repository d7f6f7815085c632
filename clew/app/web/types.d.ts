// The shapes that Python sends and that the kit and the views hand to each other.

/** What Streamlit passes to a component on every render. */
interface Component<Data> {
  data: Data;
  parentElement: HTMLElement | ShadowRoot;
  setTriggerValue(name: "event", value: unknown): void;
}

/** clew.app.views.contract.Scene, as clew.app.frame sends it. */
interface Scene {
  name: string;
  key: string;
  /** Stays the same while only what `Drawing.update` shows has changed. */
  drawing: string;
  data: unknown;
  legend: LegendKey[];
  notes: string[];
  /** For a saved picture only. */
  caption: string;
  /** Marks that hold some of the selection, where `data` cannot tell. */
  located: string[];
}

/** An asserted link. An end is its id, which is empty if the entity is gone, its name and type. */
interface ListedLink {
  id: string;
  pick: string;
  ends: [string, string, string][];
  kind: string;
  about: string;
}

interface LegendKey {
  shape: "bar" | "bundle" | "link" | "selected" | "related" | "missing" | "found" | "node" | "line" | "solid"
    | "tie" | "vouched" | "alleged" | "former" | "dot" | "ring";
  label: string;
  types: string[];
}

/** The ids of what was clicked, and of the entities in it. */
interface Selected {
  picked: string[];
  members: string[];
}

/** A view's module exports one of these as its default. */
type Draw<Data> = (stage: Stage, data: Data) => Drawing;

interface Stage {
  /** Empty, and inside `pane`, which is `width` by `height` pixels and scrolls. */
  element: HTMLElement;
  pane: HTMLElement;
  width: number;
  height: number;
  tooltip: Tooltip;
  /** Selects a domain's member, one of the scene's groups (no domain), or nothing. */
  pick(mark: { id: string; domain?: string } | null, add: boolean): void;
  /** Sends anything else to the page's `on_action`. */
  act(action: Action): void;
}

type Action = { action: string } & Record<string, unknown>;

interface Drawing {
  /** What an export holds, back to front. With none, it traces what is in sight. */
  layers: Layer[];
  select(selected: Selected, located?: string[]): void;
  /** Called once, when the pane is scrolled to where the picture before it was. */
  placed?(): void;
  /** Gets new data that differs only in the scene's `passing` keys. */
  update?(data: any): void;
  /** What only the browser knows of the view, such as its zoom. A finding keeps it as the setting `viewpoint`. */
  viewpoint?(): string;
}

interface Layer {
  svg: SVGSVGElement;
  y: number;
  /** Whether it has its look written into it, as a canvas layer has. */
  frozen?: boolean;
}

interface Tooltip {
  show(at: { clientX: number; clientY: number }, lines: (string | Node)[]): void;
  hide(): void;
}

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** clew.app.views.member_list: members of one domain, as columns. */
interface Listing {
  domain: string;
  label: string;
  total: number;
  most: number;
  ids: string[];
  names: string[];
  types: string[];
  documents: number[];
  passages: number[];
  /** "document" as long as each is one passage. */
  unit: string;
}

/** A run of text, and the type of entity that it names, if any. */
type Piece = [string, string | null];

/** clew.app.views.quotes.Quotation. */
interface Quotation {
  document: string;
  start: number;
  end: number;
  runs?: number[][];
  pieces: Piece[];
  source: string;
  lines: boolean;
  amount?: number;
  before?: string[];
  after?: string[];
  label?: string;
  verb?: string;
  to?: Quotation;
}

/** clew.app.views.quotes.Panel: what the evidence panel shows. */
interface Panel {
  subject: string;
  heading: string;
  summary: string;
  sides: Piece[][];
  quotes: Quotation[];
  more: boolean;
  result: string;
}

/** clew.core.meetings.Named: an entity, with its documents and passages in the scope. */
interface Named {
  id: string;
  name: string;
  type: string;
  documents: number;
  passages: number;
}
