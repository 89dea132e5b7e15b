# The module that generate_extension.py makes. Its types are those of hullwright.h.
from typing import Any

ffi: Any
lib: Any
