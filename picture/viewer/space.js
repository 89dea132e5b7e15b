// A result in space: the camera, the controls, and what is pointed at.
/* global INK, rows, shape, describeVertex, describeFacet, addChoice, place, frameOfAxes,
   inProportion, frameOfBody, gridLines, drawLabels, buildSolids, geometryOf, pointedAt, LAYER,
   addSwitch, showProjection, regionMarks, Display, FRAMED */
/* exported Space */

/** A body is first shown along its own directions if its thinness is below this. */
const THIN = 0.02;
/** Half the height of the view, in half sides of the box. */
const VIEW = 2.05;

/** @type {(scene: Scene) => {frame: Frame, thinness: number} | null} */
const ownFrame = (scene) =>
    scene.names.length === 3 && scene.dimension === 3 && !scene.rayCount && !scene.lineCount
        ? frameOfBody(scene, frameOfAxes(scene, [0, 1, 2]))
        : null;

/** @implements {Drawing} */
class Space {
    /**
     * @param {HTMLElement} stage
     * @param {HTMLCanvasElement} first a canvas with a context
     * @param {Element} panel
     * @param {Scene} scene
     */
    constructor(stage, first, panel, scene) {
        this.display = new Display(first);
        const canvas = this.display.canvas;
        stage.replaceChildren(canvas);
        this.stage = stage;
        this.scene = scene;
        this.flowing = false;
        this.labels = shape(stage, "svg", { id: "labels" });
        // Later releases of three.js divide the strength of a light by pi.
        const strength = parseInt(THREE.REVISION, 10) >= 155 ? Math.PI : 1;
        this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 1, 19);
        this.camera.up.set(0, 0, 1);
        this.camera.position.fromArray(scene.eye).multiplyScalar(10);
        const lamp = new THREE.DirectionalLight("#fff", 0.5 * strength);
        lamp.position.set(-5, 7, 0);
        this.grid = new THREE.LineSegments(
            geometryOf([]),
            new THREE.LineBasicMaterial({ color: "#d9dcdf" })
        );
        this.world = new THREE.Scene().add(
            this.camera.add(lamp),
            new THREE.AmbientLight("#fff", 0.58 * strength),
            this.grid
        );
        this.controls = new THREE.OrbitControls(this.camera, canvas);
        this.controls.addEventListener("change", () => this.render());
        // In a frame, the wheel scrolls the page around it until the frame is clicked.
        stage.addEventListener(
            "wheel",
            (event) => FRAMED && !document.hasFocus() && event.stopPropagation(),
            { capture: true, passive: true }
        );
        stage.addEventListener("pointerdown", () => FRAMED && window.focus());
        this.axes =
            scene.names.length > 3
                ? ["Across", "Along", "Up"].map((label, j) =>
                      addChoice(panel, label, scene.names, j, () => this.rebuild())
                  )
                : [];
        this.frame = frameOfAxes(scene, [0, 1, 2]);
        this.own = ownFrame(scene);
        this.bounded = true;
        if (scene.region) this.addRegionControls(panel, scene.region);
        const scales = [
            "each axis fills its side",
            "true proportions",
            ...(this.own ? ["along the body's own axes"] : []),
        ];
        this.scale = addChoice(
            panel,
            "Scale",
            scales,
            this.own && this.own.thinness < THIN ? 2 : 0,
            () => this.rebuild()
        );
        this.solids = {
            plain: new THREE.Group(),
            flow: new THREE.Group(),
            paths: new THREE.Group(),
            bound: new THREE.Group(),
        };
        /** @type {number[][]} */
        this.vertices = [];
        /** @type {any[]} */
        this.clippingPlanes = [];
        this.rebuild();
        let size = `${stage.clientWidth} ${stage.clientHeight}`;
        new ResizeObserver(() => {
            const drawn = size;
            size = `${stage.clientWidth} ${stage.clientHeight}`;
            if (size !== drawn) this.render();
        }).observe(stage);
    }

    /**
     * @param {Element} panel
     * @param {Region} region
     * @returns {void}
     */
    addRegionControls(panel, region) {
        const triples = region.projections.map(({ names }) => names.join(", "));
        if (triples.length > 1) {
            const choice = addChoice(panel, "Axes", triples, 0, () => {
                showProjection(this.scene, region, choice.selectedIndex);
                this.own = ownFrame(this.scene);
                this.rebuild();
            });
        }
        if (this.scene.cells.some((cell) => cell[0] === LAYER.bound))
            addSwitch(panel, "bound", "Show the outer bound", true, (shown) => {
                this.bounded = shown;
                this.render();
            });
    }

    /** @returns {void} */
    rebuild() {
        const scene = this.scene;
        const box = frameOfAxes(
            scene,
            this.axes.length ? this.axes.map((select) => select.selectedIndex) : [0, 1, 2]
        );
        this.frame = [box, inProportion(box), this.own ? this.own.frame : box][
            this.scale.selectedIndex
        ];
        for (const old of Object.values(this.solids)) {
            old.traverse((/** @type {any} */ part) => part.geometry && part.geometry.dispose());
            this.world.remove(old);
        }
        this.solids = buildSolids(scene, this.frame);
        this.vertices = scene.smooth
            ? []
            : rows(scene.vertices, scene.names.length).map((vertex) => place(this.frame, vertex));
        this.clippingPlanes = [0, 1, 2, 3, 4, 5].map(
            (i) =>
                new THREE.Plane(
                    new THREE.Vector3().setComponent(i % 3, i < 3 ? 1 : -1),
                    1.002 * this.frame.sides[i % 3]
                )
        );
        this.world.add(...Object.values(this.solids));
        this.render();
    }

    /**
     * @param {number[]} point in the box
     * @returns {number[]} its place on the stage
     */
    spot(point) {
        const { x, y } = new THREE.Vector3(...point).project(this.camera);
        return [((1 + x) * this.stage.clientWidth) / 2, ((1 - y) * this.stage.clientHeight) / 2];
    }

    /** @returns {Mark[]} */
    marks() {
        const { starts = [], witness, region } = this.scene;
        if (region) return regionMarks(this.scene, region);
        return [
            ...starts.map((point, i) => ({ point, colour: INK.curve, label: i ? "" : "start" })),
            ...(witness && this.flowing
                ? [{ point: witness.point, colour: INK.witness, label: "witness" }]
                : []),
        ];
    }

    /** @returns {void} */
    render() {
        const { clientWidth: width, clientHeight: height } = this.stage;
        const unit = VIEW / Math.max(1, Math.min(width, height));
        Object.assign(this.camera, {
            left: -unit * width,
            right: unit * width,
            top: unit * height,
            bottom: -unit * height,
        });
        this.camera.updateProjectionMatrix();
        this.solids.plain.visible = !this.flowing;
        this.solids.flow.visible = this.flowing;
        this.solids.bound.visible = this.bounded;
        this.grid.geometry.dispose();
        this.grid.geometry = geometryOf(
            gridLines(this.frame, this.camera.position.clone().sub(this.controls.target).toArray())
        );
        this.world.traverse(
            (/** @type {any} */ part) =>
                part.material &&
                part.material.resolution &&
                part.material.resolution.set(width, height)
        );
        this.display.draw(this.world, this.camera, this.clippingPlanes, [width, height]);
        this.labels.replaceChildren();
        drawLabels(this.labels, this.frame, (point) => this.spot(point));
        for (const { point, colour, label, number } of this.marks()) {
            const [x, y] = this.spot(place(this.frame, point));
            const r = number ? 8.5 : 4.5;
            shape(this.labels, "circle", { cx: x, cy: y, r, fill: colour, stroke: "#fff" });
            if (number) shape(this.labels, "text", { x, y: y + 4, class: "number" }, `${number}`);
            shape(this.labels, "text", { x: x + 9, y: y - 9, "text-anchor": "start" }, label);
        }
    }

    /**
     * @param {boolean} shown
     * @returns {void}
     */
    showFlow(shown) {
        this.flowing = shown;
        this.render();
    }

    /**
     * A vertex counts if no face is well in front of it.
     * @param {PointerEvent} event
     * @returns {string[]}
     */
    describe(event) {
        const box = this.stage.getBoundingClientRect();
        const [x, y] = [event.clientX - box.left, event.clientY - box.top];
        const caster = new THREE.Raycaster();
        caster.setFromCamera(
            { x: (2 * x) / box.width - 1, y: 1 - (2 * y) / box.height },
            this.camera
        );
        const surface = this.solids.plain.children[0];
        const hits = caster.intersectObject(surface);
        const hit = hits.find((/** @type {any} */ { point }) =>
            this.clippingPlanes.every(
                (/** @type {any} */ plane) => plane.distanceToPoint(point) >= 0
            )
        );
        const vertex = pointedAt(
            this.vertices.map((point) => {
                const [across, down] = this.spot(point);
                const distance = Math.hypot(across - x, down - y);
                const hidden =
                    hit &&
                    new THREE.Vector3(...point).sub(hit.point).dot(caster.ray.direction) > 0.15;
                return hidden ? Infinity : distance;
            })
        );
        const cell = hit && surface.userData.cells[hit.faceIndex];
        return vertex >= 0
            ? describeVertex(this.scene, vertex)
            : cell
              ? describeFacet(this.scene, cell.facet, cell.patch)
              : [];
    }
}
