// Point maps that can be steered: what a view gives them, and what they tell it.

type Spot = [number, number];

/** The points of one map, as columns. */
interface MapPoints {
  key: string;
  title: string;
  ids: string[];
  names: string[];
  /** In the layout's own units. */
  x: number[];
  y: number[];
  /** What has to fit in the box, if that is not just the points. */
  frame?: { x: number[]; y: number[] };
  /** Written in place of the names, uncut, and over other points if need be. */
  labels?: string[];
  /** Shown as size and opacity. */
  importance: number[];
  /** Types or colours, as `colourOf` takes them, and each point's place among them. */
  palette: string[];
  colour: number[];
  /** The points that took part in the last update. */
  taught: number[];
  hulls: { cluster: number; colour: string; corners: Spot[]; caption?: string }[];
  /** Whether rings are in the colour of text, for maps whose points may have any other. */
  plainRings?: boolean;
  /** Whether captions say more than names do, so that a crowd needs no other labels. */
  captionsSuffice?: boolean;
}

/** What is lit on one map, by index. */
interface MapLights {
  hovered: number;
  chosen: Set<number>;
  /** Null while nothing is searched for. */
  found: Set<number> | null;
  /** From 0 to 1 for each point. */
  rings: ArrayLike<number> | null;
}

interface MapHandlers {
  describe(index: number): string[];
  /** The index is -1 on leaving a point, and for a click on the ground. */
  hover(index: number): void;
  click(index: number, add: boolean): void;
  lasso(indexes: number[]): void;
  drop(indexes: number[]): void;
  zoom(): void;
}
