"""Drives a headless Chromium through its DevTools pipe."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile

PATIENCE_SECONDS = 120
WIDTH, HEIGHT = 1100, 720

# Counts the pixels of each colour in a screenshot, to the right of the panel.
COUNT_COLOURS = """(async (png) => {
  const bytes = Uint8Array.from(atob(png), c => c.charCodeAt());
  const image = await createImageBitmap(new Blob([bytes]));
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  const counts = {};
  const {data} = context.getImageData(340, 0, image.width - 340, image.height);
  for (const pixel of new Uint32Array(data.buffer)) counts[pixel] = (counts[pixel] || 0) + 1;
  return counts;
})"""


class Chromium:
    """`complaints` collects errors on the console, and requests for anything but the page."""

    def __init__(self, *flags):
        names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
        program = next(filter(None, map(shutil.which, names)), None)
        if not program:
            raise SystemExit("Chromium is missing: install it, or name it in CHROMIUM")
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        (theirs_in, self.out), (self.incoming, theirs_out) = os.pipe(), os.pipe()

        def connect():
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (theirs_in, theirs_out)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        self.process = subprocess.Popen(
            [program, "--headless", "--remote-debugging-pipe", "--use-angle=swiftshader",
             "--enable-unsafe-swiftshader", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             f"--user-data-dir={self.profile.name}", *flags,
             *(["--no-sandbox"] if os.geteuid() == 0 else [])],
            preexec_fn=connect, close_fds=False, stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL)
        os.close(theirs_in)
        os.close(theirs_out)
        self.buffer, self.count, self.session, self.complaints = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Log", "Network":
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=WIDTH, height=HEIGHT,
                  deviceScaleFactor=1, mobile=False)

    def close(self):
        self.process.terminate()
        self.process.wait()
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.buffer:
            ready = select.select([self.incoming], [], [], PATIENCE_SECONDS)[0]
            chunk = ready and os.read(self.incoming, 1 << 20)
            if not chunk:
                raise RuntimeError("Chromium does not answer")
            self.buffer += chunk
        text, self.buffer = self.buffer.split(b"\0", 1)
        message = json.loads(text)
        method, details = message.get("method"), message.get("params", {})
        if (method == "Runtime.exceptionThrown"
                or method == "Runtime.consoleAPICalled" and details["type"] == "error"
                or method == "Log.entryAdded" and details["entry"]["level"] == "error"
                or method == "Network.requestWillBeSent" and details["type"] != "Document"
                and not details["request"]["url"].startswith("data:")):
            self.complaints.append(str(details)[:600])
        return message

    def call(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        with open(self.out, "wb", closefd=False) as pipe:
            pipe.write(json.dumps(request).encode() + b"\0")
        while (message := self.receive()).get("id") != self.count:
            pass
        return message["result"]

    def evaluate(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True,
                           returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def settle(self):
        self.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")

    def open(self, path):
        self.call("Page.navigate", url=path.as_uri())
        while self.receive().get("method") != "Page.loadEventFired":
            pass
        self.settle()

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)

    def drag(self, start, end):
        self.mouse("Pressed", *start, button="left", buttons=1, clickCount=1)
        self.mouse("Moved", *end, button="left", buttons=1)
        self.mouse("Released", *end, button="left", clickCount=1)
        self.mouse("Moved", 1, 1)
        self.settle()

    def centre(self, selector):
        return self.evaluate(f"(b => [b.x + b.width / 2, b.y + b.height / 2])("
                             f"document.querySelector('{selector}').getBoundingClientRect())")

    def click(self, selector):
        self.drag(self.centre(selector), self.centre(selector))

    def tip_at(self, x, y):
        self.mouse("Moved", x, y)
        self.settle()
        return self.evaluate("document.getElementById('tip').textContent")

    def screenshot(self):
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])

    def colours(self):
        """The number of pixels of each (red, green, blue) in the picture."""
        counts = self.evaluate(f"{COUNT_COLOURS}('{base64.b64encode(self.screenshot()).decode()}')")
        return {tuple(int(key).to_bytes(4, "little")[:3]): count for key, count in counts.items()}
