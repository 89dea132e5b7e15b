"""Checks the program against the published answers in the corpus that the argument names."""

import json
import os
import subprocess
import sys
from pathlib import Path

from drop_in import drop_in
from published import SHORT_SET, difference, entropy_counts, read_rows

CORPUS = Path(sys.argv[1])
EXIT_INFEASIBLE = 3


def solve(path, *options):
    command = [os.environ["HULLWRIGHT"], "solve", path, "--json", "--quiet", *options]
    run = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    result = json.loads(run.stdout)
    if run.returncode != (EXIT_INFEASIBLE if result["status"] == "infeasible" else 0):
        raise subprocess.CalledProcessError(run.returncode, command)
    return result


def compare(result, vertices, facets):
    if result["counts"]["facets"] != facets:
        return f"{result['counts']['facets']} facets, not {facets}"
    return difference(result["vertices"], vertices)


def entropy(name, *options):
    return compare(solve(CORPUS / "entropy" / f"{name}.vlp", *options),
                   read_rows(CORPUS / "entropy" / f"{name}.vertices"),
                   entropy_counts(CORPUS)[name][1])


def fractions(name):
    result = solve(CORPUS / "entropy" / f"{name}.vlp", "--exact")
    lines = (CORPUS / "entropy" / f"{name}.vertices").read_text().splitlines()
    if sorted(result["exact"]["vertices"]) != sorted(line.split() for line in lines if line):
        return "not the published fractions"
    return None if result["counts"]["facets"] == entropy_counts(CORPUS)[name][1] else "facets"


def ex10(*options):
    rows = read_rows(CORPUS / "bensolve" / "expected" / "ex10_img_p.sol")
    return compare(solve(CORPUS / "bensolve" / "ex10.vlp", *options),
                   [row[1:] for row in rows if row[0]], 817)


COUNTS = {"ex01": (2, 2, 0, 3), "ex02": (0, 0, 0, 0), "ex03": (1, 1, 1, 1), "ex04": (1, 0, 2, 0),
          "ex05": (4, 4, 0, 10), "ex06": (3, 2, 0, 4), "ex08": (2, 2, 0, 3),
          "ex11": (22, 22, 0, 30)}


def counts(name, *options):
    found = tuple(solve(CORPUS / "bensolve" / f"{name}.vlp", *options)["counts"].values())
    return None if found == COUNTS[name] else f"{found}, not {COUNTS[name]}"


def files(name):
    return drop_in(CORPUS, name)


def approximate(name, *runs):
    """Runs such as "dual 0.1" must agree to within their bounds."""
    results = []
    for algorithm, eps in map(str.split, runs):
        result = solve(CORPUS / "bensolve" / f"{name}.vlp", "--eps", eps, "--algorithm", algorithm)
        if result["error_bound"] > float(eps):
            return "the bound is past eps"
        results.append((algorithm == "primal", result))
    for (outer, points), (around, planes) in results, results[::-1]:
        shift = outer * points["error_bound"] + (not around) * planes["error_bound"]
        if max(sum(a * (y + shift) for a, y in zip(facet, vertex)) - facet[-1]
               for facet in planes["facets"] for vertex in points["vertices"]) > 1e-7:
            return "the approximations contradict each other"
    return None


def knapsack(name):
    return difference(solve(CORPUS / "knapsack" / f"{name}.lp", "--integer")["vertices"],
                      read_rows(CORPUS / "knapsack" / f"{name}.vertices"))


ALGORITHMS = [("--algorithm", "primal"), ("--algorithm", "dual")]
CHECKS = [
    *[(check, name) for name in SHORT_SET for check in (entropy, fractions)],
    (entropy, "10-12-844-a", *ALGORITHMS[0]),
    *[(ex10, *algorithm) for algorithm in ALGORITHMS],
    *[(counts, name, *algorithm) for name in COUNTS for algorithm in ALGORITHMS],
    *[(files, name) for name in ("ex01", "ex05", "ex06", "ex08", "ex10", "ex11")],
    *[(knapsack, name) for name in ("2d-100-1", "3d-30-1", "4d-20-1", "4d-50-1", "5d-20-1")],
    (approximate, "ex07", "dual 0.05", "primal 1"),
    (approximate, "ex09", "dual 0.01", "dual 0.3"),
]


def main():
    if not (CORPUS / "entropy").is_dir():
        sys.exit(f"{CORPUS} holds no corpus: name it with make check-corpus CORPUS=FOLDER")
    failed = 0
    for check, *arguments in CHECKS:
        try:
            fault = check(*arguments)
        except (OSError, ValueError, subprocess.CalledProcessError) as error:
            fault = f"no result: {error}"
        print("FAIL" if fault else "ok  ", check.__name__, *arguments, fault or "", flush=True)
        failed += bool(fault)
    print(f"{len(CHECKS) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


main()
