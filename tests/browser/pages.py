"""Opens the program's pages in Chromium, and uses them as a reader would."""

import html
import math
import os
import random
import subprocess
import tempfile
import unittest
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

from chromium import Chromium

SOURCE = Path(os.environ["SOURCE_DIR"])
HOSTILE = "</script><b>"
MIDDLE = 713, 360


def pixels(colours, test):
    return sum(count for colour, count in colours.items() if test(*colour))


def blue(red, green, own):
    return own > red + 30 and own > green + 10


def orange(red, green, own):
    return red > green + 20 and green > own + 50


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Chromium()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.browser.complaints.clear()

    def tearDown(self):
        self.assertEqual(self.browser.complaints, [])

    def show(self, command, source, *options, browser=None):
        """`source` is a path in the source tree, or the lines of a table."""
        path = SOURCE / source if isinstance(source, str) else self.folder / "table.csv"
        if not isinstance(source, str):
            path.write_text("\n".join(source) + "\n")
        subprocess.run([os.environ["HULLWRIGHT"], command, path, *options, "-o", "page.html", "-o",
                        "figure.svg"], cwd=self.folder, check=True, stdout=subprocess.DEVNULL)
        (browser or self.browser).open(self.folder / "page.html")

    def text(self, selector):
        return self.browser.evaluate(f"document.querySelector('{selector}').textContent")

    def count(self, selector):
        return self.browser.evaluate(f"document.querySelectorAll('{selector}').length")

    def wait_until(self, holds):
        """Frames draw in their own time."""
        for _ in range(100):
            if holds():
                return
            self.browser.settle()
        self.fail("the page never got there")

    def choose(self, select, option):
        self.browser.evaluate(f"(s => (s.selectedIndex = {option}, s.dispatchEvent(new Event("
                              f"'change'))))(document.querySelectorAll('select')[{select}])")
        self.browser.settle()

    def test_a_body_turns_and_zooms(self):
        self.show("trajectory", "examples/van-de-vusse.model", "--eps", "1e-5")
        before = self.browser.colours()
        self.assertGreater(pixels(before, blue), 20000)
        self.browser.drag(MIDDLE, (MIDDLE[0] + 360, MIDDLE[1] - 60))
        turned = self.browser.colours()
        self.assertGreater(pixels(turned, orange), pixels(before, orange) + 10000)
        self.browser.mouse("Wheel", *MIDDLE, deltaX=0, deltaY=500)
        self.browser.mouse("Moved", 1, 1)
        self.browser.settle()
        self.assertLess(pixels(self.browser.colours(), orange), 0.95 * pixels(turned, orange))

    def test_twenty_pages_in_frames_all_show_and_leave_the_wheel_alone(self):
        self.show("hull", ["0 0 0", "1 0 0", "0 1 0", "0 0 1"])
        page = html.escape((self.folder / "page.html").read_text())
        frame = f'<iframe sandbox=allow-scripts width=1000 height=600 srcdoc="{page}"></iframe>'
        (self.folder / "notebook.html").write_text(20 * frame)
        self.browser.open(self.folder / "notebook.html")
        for top in 0, 20000, 0:
            self.browser.evaluate(f"scrollTo(0, {top})")
            self.wait_until(lambda: pixels(self.browser.colours(), blue) > 10000)
        self.browser.mouse("Wheel", *MIDDLE, deltaX=0, deltaY=100)
        self.wait_until(lambda: self.browser.evaluate("scrollY") > 0)

    def test_the_switch_shows_where_the_flow_leaves(self):
        self.show("trajectory", "examples/van-de-vusse.model", "--eps", "1e-5")
        before = pixels(self.browser.colours(), orange)
        self.assertNotIn("witness", self.text("#labels"))
        self.browser.click("#flow")
        self.assertGreater(pixels(self.browser.colours(), orange), before + 10000)
        self.assertIn("witness", self.text("#labels"))
        self.assertIn("60 % outward", self.browser.tip_at(*MIDDLE))

    def test_a_plane_body_has_its_field_and_its_switch(self):
        self.show("trajectory", "examples/trott.model")
        arrows = self.browser.evaluate("document.querySelector('.field').getAttribute('d')")
        self.assertGreater(arrows.count("M"), 100)
        before = self.browser.colours()
        self.browser.click("#flow")
        after = self.browser.colours()
        self.assertEqual(before.get((0xb2, 0x18, 0x2b), 0), 0)
        self.assertGreater(after[0xb2, 0x18, 0x2b], 100)

    def test_pointing_at_a_vertex_of_a_front_shows_its_objectives(self):
        self.show("solve", "examples/diet.vlp")
        self.assertRegex(self.browser.tip_at(*self.browser.centre("#figure circle")),
                         r"vertex \d\nobjective 1 = .*\nobjective 2 = ")

    def test_four_coordinates_can_be_chosen_and_patches_make_a_graph(self):
        self.show("trajectory", "examples/smilansky.model", "--eps", "1e-2")
        self.assertEqual((self.count("#graph circle"), self.count("#graph path")), (3, 2))
        before = self.browser.colours()
        self.assertNotIn("x4", self.text("#labels"))
        self.choose(0, 3)
        self.assertIn("x4", self.text("#labels"))
        self.assertNotEqual(self.browser.colours(), before)

    def test_a_region_lists_its_recipe(self):
        self.show("attain", "examples/van-de-vusse.model", "--eps", "1e-2", "--maximize", "B")
        self.assertGreater(pixels(self.browser.colours(), blue), 20000)
        self.assertIn("stirred tank, residence time 0.634", self.text("#panel"))
        self.assertEqual(self.count("#flowsheet .unit"), 3)
        self.assertIn("optimum", self.text("#labels"))

    def test_a_plane_region_tells_what_makes_its_boundary(self):
        self.show("attain", "examples/van-de-vusse.model", "--project", "A,B")
        self.assertGreater(pixels(self.browser.colours(), orange), 2000)
        tips = [self.browser.tip_at(x, MIDDLE[1]) for x in range(380, 1100, 12)]
        self.assertEqual({tip.split("\n")[0] for tip in tips if tip},
                         {"made by plug flow", "made by mixing"})

    def test_a_region_offers_each_triple_of_its_coordinates(self):
        self.show("attain", "examples/van-de-vusse.model", "--project", "A,B,C,D", "--eps", "1e-2")
        self.assertNotIn("D", self.text("#labels"))
        self.choose(0, 3)
        self.assertIn("D", self.text("#labels"))
        # The face in front is that of A = 0, which plug flow fills.
        self.assertGreater(pixels(self.browser.colours(), orange), 20000)

    def test_the_outer_bound_can_be_hidden(self):
        self.show("attain", "examples/van-de-vusse.model", "--eps", "3e-2", "--bound")
        before = self.browser.colours()
        self.browser.click("#bound")
        self.assertGreater(self.browser.colours()[255, 255, 255], before[255, 255, 255])

    def test_a_projection_is_drawn(self):
        self.show("project", "examples/zonotope.vlp")
        self.assertGreater(pixels(self.browser.colours(), lambda *rgb: min(rgb) < 240), 20000)

    def test_a_thin_body_that_lies_askew_is_opened_out(self):
        self.show("hull", [f"{x},{y},{x + y + z / 1e5}" for x, y, z in product((0, 1), repeat=3)])
        self.assertRegex(self.text("#labels"), "y1 [+\u2212] .*y2")
        self.assertGreater(pixels(self.browser.colours(), blue), 20000)

    def test_flat_shadows_are_drawn_without_error(self):
        for table in "1,2,3,4", "0,0,0,0 1,1,1,1", "0,0,0,0 1,0,0,1 0,1,0,5", "1,2,3":
            self.show("hull", table.split())
            self.assertIn("y3", self.text("#labels"))

    def test_a_name_stays_text(self):
        for n in 2, 3:
            self.show("hull", map(",".join, [[HOSTILE, "a&b", "z"][:n], *product("01", repeat=n)]))
            self.assertIn(HOSTILE, self.text("#stage"))
            self.assertEqual(self.count("b"), 0)
            figure = ElementTree.parse(self.folder / "figure.svg").getroot()
            self.assertIn(HOSTILE, list(figure.itertext()))

    def test_a_hundred_thousand_facets_are_drawn(self):
        chance = random.Random(1)
        points = [[chance.gauss(0, 1) for _ in range(3)] for _ in range(50002)]
        self.show("hull", [",".join(str(x / math.hypot(*p)) for x in p) for p in points])
        self.assertIn("facets100000", self.text("#panel"))
        self.assertGreater(pixels(self.browser.colours(), blue), 20000)

    def test_without_webgl_the_figure_stands_in(self):
        browser = Chromium("--disable-3d-apis")
        self.addCleanup(browser.close)
        self.show("hull", "tests/data/points/lattice-box.txt", browser=browser)
        self.assertGreater(pixels(browser.colours(), blue), 20000)
        self.assertIn("no WebGL", browser.evaluate("document.body.innerText"))
        self.assertEqual(browser.complaints, [])


if __name__ == "__main__":
    unittest.main()
