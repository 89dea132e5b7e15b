// Puts the page together.
/* global element, addFacts, addSwitch, addLegend, addGraph, drawPlane, Space, showProjection,
   addRegionKey, Display, FRAMED */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(stage: HTMLElement, panel: Element, scene: Scene) => Drawing} */
function draw(stage, panel, scene) {
    if (scene.names.length < 3)
        return drawPlane(/** @type {SVGSVGElement} */ (stage.querySelector("svg")), scene);
    const canvas = typeof THREE === "undefined" ? null : Display.createCanvas();
    if (canvas) {
        const zooming = FRAMED ? "click and then scroll" : "scroll";
        element(
            panel,
            "p",
            `Drag to turn, ${zooming} to zoom, and point at a face for its data.`,
            "hint"
        );
        return new Space(stage, canvas, panel, scene);
    }
    const lack =
        typeof THREE === "undefined"
            ? "this Hullwright was built without three.js"
            : "this browser has no WebGL";
    element(panel, "p", `The body cannot be turned: ${lack}.`, "hint");
    return { showFlow() {}, describe: () => [] };
}

/** @type {(stage: HTMLElement, drawing: Drawing) => void} */
function followPointer(stage, drawing) {
    const tip = byId("tip");
    /** @type {(event: PointerEvent) => void} */
    const show = (event) => {
        const lines = event.buttons && event.type === "pointermove" ? [] : drawing.describe(event);
        tip.textContent = lines.join("\n");
        tip.hidden = !lines.length;
        tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth))}px`;
        tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight))}px`;
    };
    stage.addEventListener("pointermove", show);
    stage.addEventListener("pointerdown", show);
    stage.addEventListener(
        "pointerleave",
        (event) => (tip.hidden = tip.hidden || event.pointerType === "mouse")
    );
}

/** @type {() => void} */
function start() {
    /** @type {Scene} */
    const scene = JSON.parse(String(byId("scene").textContent));
    const [panel, stage] = [byId("panel"), byId("stage")];
    addFacts(panel, scene);
    if (scene.region) showProjection(scene, scene.region, 0);
    const drawing = draw(stage, panel, scene);
    if ((scene.patches || []).some((patch) => patch.flow))
        addSwitch(panel, "flow", "Show where the flow leaves", false, (shown) => {
            document.body.classList.toggle("flowing", shown);
            drawing.showFlow(shown);
        });
    if (scene.patches && scene.meetings) addGraph(panel, scene.patches, scene.meetings);
    if (scene.region) addRegionKey(panel, scene.region);
    else addLegend(panel, scene);
    followPointer(stage, drawing);
}

start();
