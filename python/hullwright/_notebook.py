"""A result's interactive page in a notebook.

The page stands in a sandboxed frame of its own, so it shares no names, styles or keys with the
notebook or with other results. Its summary follows, which is all that an untrusted notebook shows.
"""

from __future__ import annotations

import html
from typing import Callable

from ._errors import Error

# A page takes some 20 bytes for a number. A notebook holds all its pages in one file, and its
# browser parses them all at once.
MOST_NUMBERS = 300_000
_MOST_BYTES = 12_000_000
_HEIGHT = 520


def framed(page: Callable[[], bytes], summary: str, numbers: int) -> str:
    """`numbers` is about how many the page would hold. It is not made if they are too many."""
    text = f"<pre>{html.escape(summary)}</pre>"
    try:
        content = page() if numbers <= MOST_NUMBERS else None
    except Error as error:
        return f"{text}<p>There is no picture: {html.escape(str(error))}.</p>"
    if content is None or len(content) > _MOST_BYTES:
        return (f"{text}<p>The picture is too large for a notebook: use <code>plot()</code> or "
                "<code>save(\"page.html\")</code>.</p>")
    title = html.escape(summary.partition("\n")[0])
    return (f'<iframe title="{title}" sandbox="allow-scripts" loading="lazy" width="100%" '
            f'height="{_HEIGHT}" style="border: 1px solid #d8dde2; box-sizing: border-box" '
            f'srcdoc="{html.escape(content.decode(errors="replace"))}"></iframe>'
            f'<details><summary style="display: list-item; cursor: pointer">{title}</summary>'
            f"{text}</details>")
