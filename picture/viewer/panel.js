// The panel beside the picture: facts, controls and the legend.
/* global INK, element, figure, describePatch */
/* exported addFacts, addChoice, addSwitch, addLegend */

const MOST_LISTED = 40;

/** @type {(panel: Element, scene: Scene) => void} */
function addFacts(panel, scene) {
    const n = scene.names.length;
    const counts = Array.from(
        { length: n },
        (_, k) => (scene.patches || []).filter((patch) => patch.k === k).length
    );
    const facts = {
        dimension: scene.dimension < 0 ? "none: the set is empty" : scene.dimension,
        vertices: scene.vertexCount,
        rays: scene.rayCount || "",
        lines: scene.lineCount || "",
        facets: scene.facetCount,
        [["", "length", "area"][scene.dimension] || "volume"]:
            scene.volume > 0 && scene.dimension > 0 ? figure(scene.volume, 5) : "",
        "error bound": scene.errorBound > 0 ? scene.errorBound.toExponential(1) : "",
        integer: scene.integer
            ? "only the convex hull of the outcomes: those within it are not shown"
            : "",
        patches: counts
            .map((count, k) => (count ? `${count} of dimension ${k}` : ""))
            .filter(Boolean)
            .join(", "),
        verdict: scene.verdict || "",
        escape: scene.witness ? scene.witness.escape : "",
        ...(scene.region ? scene.region.facts : {}),
    };
    const list = element(panel, "dl");
    for (const [name, value] of Object.entries(facts)) {
        if (value === "") continue;
        element(list, "dt", name);
        element(list, "dd", String(value));
    }
}

/** @type {(panel: Element, label: string, options: string[], chosen: number, changed: () => void) => HTMLSelectElement} */
function addChoice(panel, label, options, chosen, changed) {
    const select = /** @type {HTMLSelectElement} */ (
        element(element(panel, "label", label), "select")
    );
    for (const option of options) element(select, "option", option);
    select.selectedIndex = chosen;
    select.addEventListener("change", changed);
    return select;
}

/** @type {(panel: Element, id: string, text: string, checked: boolean, changed: (shown: boolean) => void) => void} */
function addSwitch(panel, id, text, checked, changed) {
    const label = element(panel, "label");
    const box = /** @type {HTMLInputElement} */ (element(label, "input"));
    Object.assign(box, { type: "checkbox", id, checked, autocomplete: "off" });
    element(label, "span", text);
    box.addEventListener("change", () => changed(box.checked));
}

/** @type {(list: Element, colour: string, text: string, kind?: string) => void} */
function addKey(list, colour, text, kind = "") {
    const item = element(list, "li");
    element(item, "span", "", `swatch ${kind}`).style.background = colour;
    element(item, "span", text);
}

/** @type {(panel: Element, scene: Scene) => void} */
function addLegend(panel, scene) {
    const patches = scene.patches || [];
    if (!scene.curves) return;
    element(panel, "h2", "Key");
    addKey(element(panel, "ul"), INK.curve, "the curve", "line");
    const colours = element(panel, "ul", "", "patches");
    for (const patch of patches.slice(0, MOST_LISTED))
        addKey(colours, patch.colour, describePatch(patch));
    if (patches.length > MOST_LISTED)
        element(colours, "li", `and ${patches.length - MOST_LISTED} more`);
    const flows = element(panel, "ul", "", "flow");
    addKey(flows, INK.inward, "the flow enters");
    addKey(flows, INK.outward, "the flow leaves");
    addKey(flows, INK.tangent, "the flow is tangent");
    if (scene.names.length > 3) addKey(flows, INK.mixed, "it enters and leaves");
    else addKey(flows, INK.border, "the border between them", "line");
    if (scene.witness) addKey(flows, INK.witness, "the trajectory of the witness", "line");
}
