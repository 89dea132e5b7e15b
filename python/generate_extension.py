"""Writes the C source of the extension module, which cffi makes from the public header.

    generate_extension.py HEADER OUTPUT

The compiler then checks each call and each layout against that same header.
"""

import re
import sys
from pathlib import Path

import cffi

# The functions that the library calls back. hullwright._call.callback() gives each its body.
CALLBACKS = """
extern "Python" {
    void on_warning(void *context, const char *message);
    bool on_progress(void *context, const hw_progress *progress);
    void on_checkpoint(void *context, const hw_polyhedron *partial);
    void on_field(void *context, double time, const double *x, double *rates);
}
"""


def declarations(header: str) -> str:
    """cffi has no preprocessor, and the declarations need none."""
    header = re.sub(r"^#ifdef __cplusplus$.*?^#endif$", "", header, flags=re.DOTALL | re.MULTILINE)
    return re.sub(r"^#.*$", "", header, flags=re.MULTILINE)


def main() -> None:
    header, output = sys.argv[1:]
    builder = cffi.FFI()
    builder.cdef(declarations(Path(header).read_text(encoding="utf-8")) + CALLBACKS)
    builder.set_source("hullwright._extension", "#include <hullwright.h>", compiler_verbose=False)
    builder.emit_c_code(output)


if __name__ == "__main__":
    main()
