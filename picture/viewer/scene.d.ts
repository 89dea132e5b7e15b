// What picture/html.c hands to a page. Matrices are flat, row after row, and -1 is "none".

interface Patch {
    k: number;
    measure: number;
    flow: "" | "inward" | "outward" | "mixed" | "tangent";
    outward: number;
    colour: string;
}

interface Unit {
    kind: number; // as hw_unit_kind
    time: number;
    inputs: number[];
    weights: number[];
}

// A region in three of its coordinates, or in all if it has fewer.
interface Projection {
    names: string[];
    dimension: number;
    thinning: number; // the most by which it is simplified, in sides of the box
    keys: { text: string; colour: string; width: number; dashes: string }[];
    low: number[];
    high: number[];
    eye: number[];
    grid: number;
    points: number[]; // from 0 to `grid` along each side of the box
    cells: number[][]; // of all layers; in place of a patch, each has the kind of unit that makes it
}

// The scene of a region takes its vertices, its box and its cells from one of the projections.
interface Region {
    facts: Record<string, string>;
    unitCount: number;
    units: Unit[]; // none if there are many
    colours: string[]; // for each kind of unit
    projections: Projection[];
}

interface Scene {
    names: string[];
    dimension: number;
    vertexCount: number;
    rayCount: number;
    lineCount: number;
    facetCount: number;
    volume: number;
    errorBound: number;
    integer: boolean; // it is the hull of the outcomes of an integer program
    smooth: boolean; // the polytope stands for a curved body
    vertices: number[];
    rays: number[];
    lines: number[];
    facets: number[];
    indices: number[];
    low: number[]; // the box, and the direction to the eye, in the first three coordinates
    high: number[];
    eye: number[];
    points: number[]; // of the cells, with three coordinates
    cells: number[][]; // a layer, a facet, a patch, and then points; none beyond three coordinates
    curves?: number[][];
    starts?: number[][];
    patches?: Patch[];
    verdict?: string;
    witness?: { point: number[]; path: number[]; escape: number };
    incidence?: number[][]; // for each facet: its patch, and then its vertices
    meetings?: number[][]; // two patches for each ridge between them
    region?: Region;
}

// Three linear forms, each of which runs from low to high along a side of the box.
interface Frame {
    forms: number[][];
    names: string[];
    low: number[];
    high: number[];
    sides: number[];
}

interface Cell {
    layer: number;
    facet: number;
    patch: number;
    points: number[][]; // in the frame's box
}

interface Mark {
    point: number[];
    colour: string;
    label: string;
    number?: number; // of a stream
}

interface Drawing {
    showFlow(shown: boolean): void;
    describe(event: PointerEvent): string[];
}

declare const THREE: any;
