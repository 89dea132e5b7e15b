"""Hulls of points from rbox, beside Qhull."""

import re
import subprocess
from typing import Any, Optional

from measure import Run, Table
from setting import Setting, find_peer

CLOUDS = {
    "10^6 in a 2-D cube": "1000000 D2",
    "10^6 in a 3-D cube": "1000000 D3",
    "10^6 on a 3-D sphere": "1000000 s D3",
    "10^5 on a 4-D sphere": "100000 s D4",
    "10^5 in a 5-D cube": "100000 D5",
    "10^4 in a 6-D cube": "10000 D6",
    "200 in an 8-D cube": "200 D8",
}


def disagreement(result: Any, qhull: Run) -> Optional[str]:
    """Qhull merges a few facets that are not quite coplanar, so their counts may differ a bit."""
    for key, share in ("vertices", 1e-5), ("facets", 1e-4):
        match = re.search(rf"Number of {key}: (\d+)", qhull.output)
        if not result or not match or abs(result["counts"][key] / int(match[1]) - 1) > share:
            return f"the {key} are not Qhull's"
    return None


def hulls(setting: Setting) -> int:
    qconvex, rbox = find_peer("qconvex"), find_peer("rbox")
    if not qconvex or not rbox:
        return 0
    table = Table("Hulls of points")
    for name, cloud in CLOUDS.items():
        with (setting.folder / "points").open("w") as points:
            subprocess.run([rbox, *cloud.split(), "t1"], stdout=points, check=True)
        ours, result = setting.ours("hull", "points")
        peer = setting.time(qconvex, "s", "TI", "points")
        table.add(name, ours, disagreement(result, peer), {"qconvex": peer})
    return table.close()
