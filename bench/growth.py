"""What ten times the input costs, where the output grows no faster."""

import random
from typing import Callable

from measure import Word
from setting import Setting


def cloud(count: int) -> str:
    draw = random.Random(1).random
    return "".join(f"{draw():.9f} {draw():.9f} {draw():.9f}\n" for _ in range(count))


def sphere(count: int) -> str:
    draw = random.Random(1).gauss
    points = ([draw(0, 1) for _ in range(3)] for _ in range(count))
    return "".join(" ".join(str(x / sum(y * y for y in point) ** 0.5) for x in point) + "\n"
                   for point in points)


def blend(columns: int) -> str:
    """Mixtures of many feeds, with ten limits on their make-up and three costs."""
    draw = random.Random(1)
    lines = [f"p vlp min 11 {columns} {4 * columns} 3 {3 * columns}", "i 11 s 1"]
    lines += [f"i {i} u 0.1" for i in range(1, 11)]
    for j in range(1, columns + 1):
        lines += [f"a {i} {j} {draw.random():.6f}" for i in draw.sample(range(1, 11), 3)]
        lines += [f"o {k} {j} {draw.random():.6f}" for k in (1, 2, 3)]
        lines += [f"a 11 {j} 1", f"j {j} l 0"]
    return "\n".join([*lines, "e\n"])


KINDS: dict[str, tuple[Callable[[int], str], int, list[Word]]] = {
    "points in a cube": (cloud, 200000, ["hull"]),
    "points on a sphere": (sphere, 50000, ["hull"]),
    "columns of a blending program": (blend, 10000, ["solve"]),
}


def growth(setting: Setting) -> int:
    print("\n### Ten times the input\n\n| Input | Time | Memory | Facets |\n"
          "| --- | ---: | ---: | ---: |")
    for name, (make, size, command) in KINDS.items():
        figures = []
        for count in size, 10 * size:
            (setting.folder / "input").write_text(make(count))
            run, result = setting.ours(*command, "input")
            figures.append((run.seconds, run.megabytes, result["counts"]["facets"]))
        ratios = " | ".join(f"{large / small:.1f}" for small, large in zip(*figures))
        print(f"| {10 * size:,} {name} | {ratios} |", flush=True)
    return 0
