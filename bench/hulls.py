"""Hulls of points: beside Qhull, beside CGAL, and on two threads."""

import re
import statistics
import subprocess
from pathlib import Path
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

LARGE_CLOUDS = {
    "10^7 in a 2-D cube": "10000000 D2",
    "4 × 10^6 in a 3-D cube": "4000000 D3",
    "10^6 on a 3-D sphere": "1000000 s D3",
    "2 × 10^5 on a 4-D sphere": "200000 s D4",
    "50,000 on a 5-D sphere": "50000 s D5",
}

# The arguments of beside-cgal.
CLOUDS_IN_MEMORY = {
    "4 million Gaussian, plane": "gaussian 2 4000000",
    "4 million in a square": "cube 2 4000000",
    "2 million Gaussian, space": "gaussian 3 2000000",
    "400,000 on a circle": "sphere 2 400000",
    "150,000 on a sphere": "sphere 3 150000",
}


def write_cloud(setting: Setting, rbox: Path, cloud: str) -> None:
    with (setting.folder / "points").open("w") as points:
        subprocess.run([rbox, *cloud.split(), "t1"], stdout=points, check=True)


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
        write_cloud(setting, rbox, cloud)
        ours, result = setting.ours("hull", "points")
        peer = setting.time(qconvex, "s", "TI", "points")
        table.add(name, ours, disagreement(result, peer), {"qconvex": peer})
    return table.close()


def hull_threads(setting: Setting) -> int:
    rbox = find_peer("rbox")
    if not rbox:
        return 0
    table = Table("Large hulls on two threads")
    for name, cloud in LARGE_CLOUDS.items():
        write_cloud(setting, rbox, cloud)
        one, expected = setting.ours("hull", "points")
        two, result = setting.ours("hull", "points", threads=2)
        table.add(name, two, None if result and result == expected else "not one thread's result",
                  {"one thread": one})
    return table.close()


def cgal(setting: Setting) -> int:
    """CGAL keeps the few vertices of the circle that lie on an edge to round-off, and we do not."""
    driver = setting.make("beside-cgal", "CGAL is missing: install libcgal-dev and a C++ compiler")
    if not driver:
        return 0
    print("\n### Hulls in memory\n\n| Cloud | Ours | CGAL | Speed | Passes over the data |\n"
          "| --- | ---: | ---: | ---: | ---: |", flush=True)
    speeds, faults = [], 0
    for name, cloud in CLOUDS_IN_MEMORY.items():
        output = subprocess.run([driver, *cloud.split()], text=True,
                                capture_output=True, check=True, timeout=setting.cap).stdout
        ours, peer, one_pass, vertices, peer_vertices = map(float, output.split())
        if not 0 <= peer_vertices - vertices <= 1e-3 * peer_vertices:
            faults += 1
            print(f"| {name} | FAILED: the vertices are not CGAL's | | | |", flush=True)
            continue
        speeds.append(peer / ours)
        passes = "" if "sphere" in cloud else f"{ours / one_pass:.1f}"
        print(f"| {name} | {1000 * ours:.1f} ms | {1000 * peer:.0f} ms | {speeds[-1]:.1f} | "
              f"{passes} |", flush=True)
    if speeds:
        print(f"| **Geometric mean** | | | **{statistics.geometric_mean(speeds):.1f}** | |")
    return faults
