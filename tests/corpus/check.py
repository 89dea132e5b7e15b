"""Checks the program against the published answers in the corpus that the argument names."""

import json
import os
import subprocess
import sys
from pathlib import Path

from published import SHORT_SET, difference, entropy_counts, read_rows

CORPUS = Path(sys.argv[1])


def solve(path, *options):
    command = [os.environ["HULLWRIGHT"], "solve", path, "--json", "--quiet", *options]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)


def compare(result, vertices, facets):
    if result["counts"]["facets"] != facets:
        return f"{result['counts']['facets']} facets, not {facets}"
    return difference(result["vertices"], vertices)


def entropy(name, *options):
    return compare(solve(CORPUS / "entropy" / f"{name}.vlp", *options),
                   read_rows(CORPUS / "entropy" / f"{name}.vertices"),
                   entropy_counts(CORPUS)[name][1])


def ex10(*options):
    rows = read_rows(CORPUS / "bensolve" / "expected" / "ex10_img_p.sol")
    return compare(solve(CORPUS / "bensolve" / "ex10.vlp", *options),
                   [row[1:] for row in rows if row[0]], 817)


CHECKS = [(entropy, name) for name in SHORT_SET] + [
    (entropy, "10-12-844-a", "--algorithm", "primal"),
    (ex10, "--algorithm", "primal"),
    (ex10, "--algorithm", "dual"),
]


def main():
    if not (CORPUS / "entropy").is_dir():
        sys.exit(f"{CORPUS} holds no corpus: name it with make check-corpus CORPUS=FOLDER")
    failed = 0
    for check, *arguments in CHECKS:
        fault = check(*arguments)
        print("FAIL" if fault else "ok  ", check.__name__, *arguments, fault or "", flush=True)
        failed += bool(fault)
    print(f"{len(CHECKS) - failed} passed, {failed} failed")
    sys.exit(failed > 0)


main()
