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
  /** A tie's follows from its standing. */
  width?: number;
  /** Only a tie has these: its wording, and how far to the left or right it curves. */
  label?: string;
  bend?: number;
  directed?: boolean;
  standing?: "found" | "confirmed" | "asserted";
  status?: "" | "former" | "alleged" | "planned";
  /** For a step that no document supports. */
  dashes?: boolean;
  about: string[];
}

/** `x` and `y` are its middle, in the units of the canvas. */
interface TieLabel extends Box {
  /** Its edge's. */
  id: string;
  text: string;
  font: string;
  size: number;
  weight: number;
}

interface NetworkStep {
  pick: string;
  /** The tie as a sentence, or that the two are named together. */
  says: string;
  standing: "found" | "confirmed" | "asserted";
  about: string;
  guess: string;
  pieces: Piece[];
  lines: boolean;
  amount?: number;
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
  paths: { pick: string; names: Piece[]; steps: NetworkStep[]; chain: string[] }[];
}

/** A `vis.Network`, whose library comes without its types. */
type VisNetwork = any;
