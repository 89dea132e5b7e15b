"""Shows on small source trees that layers.py accepts a sound one and names each kind of fault."""

import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOUND = {
    "include/hullwright.h": "int hw_hull(void);\n",
    "lib/base/base.h": "int base(void);\n",
    "lib/base/base.c": '#include "lib/base/base.h"\nint base(void) { return 1; }\n',
    "lib/io/io.h": '#include "lib/base/base.h"\nint io(void);\n',
    "lib/io/io.c": '#include "lib/io/io.h"\nint io(void) { return base(); }\n',
    "hull/hull.h": "",
    "hull/hull.c": '#include "lib/io/io.h"\nint hw_hull(void) { return io(); }\n',
    "cli/main.c": '#include "hullwright.h"\nint main(void) { return hw_hull(); }\n',
    "python/hullwright/_hull.py": "from ._call import lib\nlib.hw_hull()\n",
}


class SmallTrees(unittest.TestCase):
    def check(self, added: dict[str, str], status: int, text: str, built: bool = True) -> None:
        with tempfile.TemporaryDirectory() as top:
            files = {**SOUND, **added}
            for name, content in files.items():
                Path(top, name).parent.mkdir(parents=True, exist_ok=True)
                Path(top, name).write_text(content)
            for name in files:
                if built and name.endswith(".c"):
                    subprocess.run([*shlex.split(os.environ.get("CC", "cc")), "-I.", "-Iinclude",
                                    "-c", name, "-o", f"{name[:-2]}.o"], cwd=top, check=True)
            run = subprocess.run([sys.executable, Path(__file__).with_name("layers.py"), top, top],
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.assertIn(text, run.stdout)
        self.assertEqual(run.returncode, status)

    def test_a_sound_tree_passes(self) -> None:
        self.check({}, 0, "8 files, 10 uses, 0 faults")

    def test_a_tree_that_is_not_built_fails(self) -> None:
        self.check({}, 1, "has no object for lib/base/base.c", built=False)

    def test_an_include_of_a_higher_layer_fails(self) -> None:
        self.check({"lib/io/up.h": '#include "../../hull/hull.h"\n'}, 1,
                   "lib/io/up.h includes hull/hull.h, but lib lies below hull")

    def test_a_call_upwards_through_the_public_header_fails(self) -> None:
        self.check({"lib/io/up.c": '#include "hullwright.h"\nint up(void) { return hw_hull(); }\n'},
                   1, "lib/io/up.c needs hw_hull of hull/hull.c")

    def test_a_circle_of_three_siblings_fails(self) -> None:
        self.check({"lib/base/up.h": '#include "lib/third/third.h"\n',
                    "lib/third/third.h": '#include "lib/io/io.h"\n'}, 1,
                   "lib/base/up.h includes lib/third/third.h, which closes the circle "
                   "lib/base -> lib/third -> lib/io -> lib/base")

    def test_a_circle_of_symbols_alone_fails(self) -> None:
        self.check({"lib/base/up.c": "int io(void);\nint up(void) { return io(); }\n"}, 1,
                   "lib/base/up.c needs io of lib/io/io.c, which closes the circle")

    def test_a_function_that_is_defined_away_from_its_header_fails(self) -> None:
        self.check({"lib/base/up.h": "const char *away(int a,\n    int b);\n",
                    "lib/io/away.c": "const char *away(int a, int b) { return 0; }\n"}, 1,
                   "lib/base/up.h declares away of lib/io/away.c")

    def test_a_private_header_in_the_program_fails(self) -> None:
        self.check({"cli/cli.h": '#include "lib/io/io.h"\n'}, 1,
                   "cli/cli.h includes lib/io/io.h, but the program may use only")

    def test_a_private_function_in_the_program_fails(self) -> None:
        self.check({"cli/peek.c": "int io(void);\nint peek(void) { return io(); }\n"}, 1,
                   "cli/peek.c needs io of lib/io/io.c, but the program may use only")

    def test_a_function_that_python_does_not_find_in_the_header_fails(self) -> None:
        self.check({"python/hullwright/_call.py": "lib.hw_gone()\n"}, 1,
                   "_call.py needs hw_gone, but the public header does not declare it")

    def test_a_circle_of_python_modules_fails(self) -> None:
        self.check({"python/hullwright/_call.py": "from ._hull import hull\n"}, 1,
                   "circle python/hullwright/_call.py -> python/hullwright/_hull.py -> python")


if __name__ == "__main__":
    unittest.main()
