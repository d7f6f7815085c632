// What clew.features.network.view sends: pyvis's nodes and edges, and the paths.

interface NetworkNode {
  id: string;
  label: string;
  group: string;
  size: number;
  opened: boolean;
  /** How many times its neighbours were asked for. */
  expanded: number;
  about: string[];
  x?: number;
  y?: number;
}

interface NetworkEdge {
  id: string;
  from: string;
  to: string;
  width: number;
  /** Only an asserted link has these: its kind, and how far to the left or right it curves. */
  label?: string;
  bend?: number;
  /** For a step that no document supports. */
  dashes?: boolean;
  about: string[];
}

interface NetworkStep {
  pick: string;
  asserted: string;
  guess: string;
  pieces: Piece[];
  source: string;
  document: string;
  start: number;
  end: number;
  others: string;
}

interface NetworkData {
  nodes: NetworkNode[];
  edges: NetworkEdge[];
  /** Changes when the picture starts afresh. */
  origin: string;
  paths: { pick: string; names: Piece[]; steps: NetworkStep[] }[];
}

/** A `vis.Network`, whose library comes without its types. */
type VisNetwork = any;
