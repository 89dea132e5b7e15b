#!/bin/sh
# Installs the package as a user would: an sdist gives a wheel, which goes into a new virtual
# environment. That has to work without the sources, and to leave the checkout as it was.
set -eu
top=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd)
# shellcheck source=build-support/packages.sh
. "$top/build-support/packages.sh"
find_python || { echo "The test of pip needs$missing" >&2 && exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Set-up is quiet unless it fails.
step() {
    "$@" >log 2>&1 || { cat log && exit 1; }
}

fail() {
    echo "FAIL: $*"
    exit 1
}

pip="venv/bin/python -m pip --no-cache-dir --disable-pip-version-check"
offline="--no-index --no-deps --no-build-isolation"
changes=$(git -C "$top" status --porcelain)
step "$python" -m venv --system-site-packages venv
step venv/bin/python -c "import os, sys, setuptools.build_meta as backend
os.chdir(sys.argv[1])
backend.build_sdist(sys.argv[2])" "$top" "$work"
[ "$(git -C "$top" status --porcelain)" = "$changes" ] || fail "the sdist changed the checkout"

mkdir hidden
echo '#error' >hidden/glpk.h
# shellcheck disable=SC2086 # several words
! CPPFLAGS=-I$work/hidden $pip wheel $offline hullwright-*.tar.gz >log 2>&1 ||
    fail "a wheel was built without GLPK"
grep -q 'missing.*libglpk-dev' log || { cat log && fail "the missing package was not named"; }

# shellcheck disable=SC2086
step env CFLAGS=-O0 WERROR= $pip wheel $offline hullwright-*.tar.gz
# shellcheck disable=SC2086
step $pip install $offline hullwright-*.whl
venv/bin/python - <<'END'
import importlib.metadata
import sys
from pathlib import Path

import hullwright as hw

package = Path(hw.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
assert hw.__version__ == importlib.metadata.version("hullwright")
assert hw.hull([[0, 0], [2, 0], [0, 2]], exact=True).volume == 2
assert len(hw.solve([[1, 0], [0, 1]], [[-1, -2]], [-2]).vertices) == 2
END
echo "PASS: pip installs the package"
