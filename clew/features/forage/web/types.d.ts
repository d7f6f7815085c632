// clew.features.forage.view.build

type ForageSideKey = "documents" | "terms";

interface ForageData {
  /** The same for every step of one line of inquiry. */
  inquiry: string;
  layout: string;
  steps: number;
  searches: number;
  sentence: string;
  sides: ForageSide[];
  /** For each document, the places of its terms and how much each counts there, from 0 to 1. */
  links: [number, number][][];
  topics: { weight: number; words: string[] }[];
  /** What is off the maps. `action` brings one back. */
  trays: { heading: string; action: string; total: number; items: [ForageSideKey, string, string][] }[];
  /** A query's near misses, each with the document to read for it. */
  misses: { id: string; name: string; has: string; misses: string }[];
  /** What Fetch more would bring, once that is asked for. */
  preview: { id: string; name: string; why: string }[] | null;
  /** Relevant documents found, after each one read. */
  curve: number[];
  advice: string;
  reading: Reading | null;
  /** The open row of the list. `place` is empty unless it is a passage of a long document. */
  opened: { id: string; place: string } | null;
  /** Whether Clew opened it, so that it does not yet count as read. */
  offered: boolean;
}

interface ForageSide extends MapPoints {
  key: ForageSideKey;
  /** What the map writes beside the points. */
  captions: string[];
  /** In the order of the points, which is that of the list. */
  rows: ForageRow[];
}

interface ForageRow {
  id: string;
  name: string;
  /** A term's type, or the first words of a passage of a long document. */
  about: string;
  /** From 0 to 1. */
  relevance: number;
  status: "new" | "unread" | "read";
  /** 1 if marked relevant, -1 if marked not relevant. */
  mark: number;
  pinned: boolean;
  why: string;
  /** Near-copies that are folded into it: id and title. */
  copies: [string, string][];
  /** How many there are, which may be more than are listed. */
  folded: number;
}

/** What the parts of the view share. */
interface ForageContext {
  data: ForageData;
  act(action: Action): void;
  /** Opens a document, or selects a term. */
  choose(side: number, id: string): void;
  hover(side: number, index: number): void;
  /** Where a point is drawn, or was dropped, in its layout's units. */
  placeOf(side: ForageSideKey, id: string): Spot | undefined;
  /** Marks a document, and opens the best one that is unread. */
  judge(id: string, relevant: boolean): void;
}
