// The canvas of a result in space. A browser allows about sixteen WebGL contexts at a time, and
// a notebook may hold more pages than that. So a page in a frame shows copies of its pictures, and
// has a context only while it draws one or the pointer is over it.
/* exported FRAMED, Display */

const FRAMED = window.parent !== window;

class Display {
    /**
     * three.js prefers WebGL 2 from release 118 on, and needs it from release 163 on.
     * @returns {HTMLCanvasElement | null} a canvas with a context, if there is WebGL
     */
    static createCanvas() {
        const release = parseInt(THREE.REVISION, 10);
        const kinds = [...(release >= 118 ? ["webgl2"] : []), ...(release < 163 ? ["webgl"] : [])];
        const canvas = document.createElement("canvas");
        const works = kinds.some((kind) =>
            canvas.getContext(kind, { antialias: true, alpha: false })
        );
        return works ? canvas : null;
    }

    /** @param {HTMLCanvasElement} first from createCanvas() */
    constructor(first) {
        this.canvas = FRAMED ? document.createElement("canvas") : first;
        this.renderer = Display.createRenderer(first);
        this.pointedAt = false;
        this.canvas.addEventListener("pointerenter", () => (this.pointedAt = true));
        this.canvas.addEventListener("pointerleave", () => {
            this.pointedAt = false;
            this.release();
        });
    }

    /**
     * @param {HTMLCanvasElement} canvas
     * @returns {any}
     */
    static createRenderer(canvas) {
        const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
        // Later releases of three.js convert colours.
        if (THREE.ColorManagement) THREE.ColorManagement.enabled = false;
        renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
        renderer.setClearColor("#fff");
        return renderer;
    }

    /** @returns {void} */
    release() {
        if (!FRAMED || this.pointedAt || !this.renderer) return;
        this.renderer.dispose();
        this.renderer.forceContextLoss();
        this.renderer = null;
    }

    /**
     * @param {any} world
     * @param {any} camera
     * @param {any[]} clippingPlanes
     * @param {number[]} size the width and the height
     * @returns {void}
     */
    draw(world, camera, clippingPlanes, [width, height]) {
        if (this.renderer && this.renderer.getContext().isContextLost() && FRAMED)
            this.renderer = null;
        const fresh = this.renderer ? null : Display.createCanvas();
        if (fresh) this.renderer = Display.createRenderer(fresh);
        if (!this.renderer) return;
        this.renderer.clippingPlanes = clippingPlanes;
        this.renderer.setDrawingBufferSize(width, height, window.devicePixelRatio);
        this.renderer.render(world, camera);
        const picture = this.renderer.domElement;
        const copy = FRAMED && picture.width && picture.height && this.canvas.getContext("2d");
        if (copy) {
            Object.assign(this.canvas, { width: picture.width, height: picture.height });
            copy.drawImage(picture, 0, 0);
        }
        this.release();
    }
}
