#!/bin/sh
# Builds the package in the current build folder, and runs its tests with the given arguments of
# pytest. The output comes in one piece, since other tests may be printing.
set -eu
# shellcheck source=build-support/packages.sh
. "$SOURCE_DIR/build-support/packages.sh"

case $CFLAGS in *-fsanitize=*)
    echo "SKIP: the Python tests, since Python cannot load a library with sanitizers"
    exit 0
    ;;
esac
if ! find_python; then
    echo "SKIP: the Python tests, which need$missing"
    exit 0
fi
MAKEFLAGS='' $MAKE -s python-package PYTHON="$python"

status=0
output=$(PYTHONPATH=$PWD/site-packages PYTHONDONTWRITEBYTECODE=1 \
    "$python" -m pytest "$SOURCE_DIR/python/tests" "$@" 2>&1) || status=$?
printf '%s\n' "$output" | sed 's/^SKIPPED /SKIP: /'
if [ "$status" = 0 ]; then echo "PASS: python/tests"; else echo "FAIL: python/tests"; fi
exit "$status"
