# shellcheck shell=sh
# Finds what the machine lacks, and installs it on Debian and Ubuntu. Packages have Debian's names.

missing=

need_command() {
    command -v "$2" >/dev/null 2>&1 || missing="$missing $1"
}

has_header() {
    # shellcheck disable=SC2086 # CC and CPPFLAGS hold several words
    echo "#include <$1>" | ${CC:-cc} ${CPPFLAGS-} -E - >/dev/null 2>&1
}

need_header() {
    has_header "$2" || missing="$missing $1"
}

can_install() {
    command -v apt-get >/dev/null 2>&1 && { [ "$(id -u)" = 0 ] || command -v sudo >/dev/null 2>&1; }
}

install_missing() {
    [ -n "$missing" ] || return 0
    sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    if ! can_install; then
        echo "These packages are missing (by their Debian names):$missing" >&2
        echo "Install them, and run this again." >&2
        exit 1
    fi
    echo "Installing:$missing" >&2
    # A source of packages that is out of reach need not be one of those that are needed.
    $sudo apt-get update -qq >&2 </dev/null || true
    # shellcheck disable=SC2086 # one word for each package
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends $missing >&2 </dev/null
    missing=
}

# What the library cannot be built without.
need_library_packages() {
    compiler=${CC:-cc}
    need_command gcc "${compiler%% *}"
    need_command make make
    need_command autoconf autoreconf
    need_command automake automake
    command -v glibtoolize >/dev/null 2>&1 || need_command libtool libtoolize
    need_command pkg-config pkg-config
    need_header libc6-dev stdio.h
    need_header libglpk-dev glpk.h
    need_header libgmp-dev gmp.h
    need_header libcdd-dev cddlib/setoper.h
    need_header libnlopt-dev nlopt.h
    need_header libjansson-dev jansson.h
    need_header zlib1g-dev zlib.h
}

need_build_packages() {
    need_library_packages
    need_header check check.h
    # The build does without three.js and libSBML, so they are asked for only where they can be
    # installed.
    if can_install; then
        [ -f /usr/share/javascript/three/three.min.js ] || missing="$missing libjs-three"
        need_header libsbml5-dev sbml/SBMLTypes.h
    fi
    install_missing
}

# need_module PYTHON PACKAGE MODULE
need_module() {
    "$1" -c "import importlib.util, sys; sys.exit(not importlib.util.find_spec('$3'))" 2>/dev/null ||
        missing="$missing $2"
}

# What an interpreter needs to build the extension.
need_extension_packages() {
    need_module "$1" python3-cffi cffi
    [ -f "$("$1" -c 'import sysconfig; print(sysconfig.get_path("include"))' 2>/dev/null)/Python.h" ] ||
        missing="$missing python3-dev"
}

# What an interpreter needs to run the Python tests at all.
need_pytest_packages() {
    need_extension_packages "$1"
    for module in numpy scipy pytest; do
        need_module "$1" "python3-$module" "$module"
    done
}

# Sets `python` to the first interpreter that can run them, or fails with what the last one misses.
find_python() {
    for python in ${PYTHON:-/usr/bin/python3 python3}; do
        missing=
        need_pytest_packages "$python"
        [ -n "$missing" ] || return 0
    done
    return 1
}

# Where nothing can be installed, the tests that lack a package are skipped.
need_python_test_packages() {
    can_install && [ -z "${PYTHON-}" ] || return 0
    need_pytest_packages /usr/bin/python3
    for module in pandas cobra matplotlib distributed; do
        need_module /usr/bin/python3 "python3-$module" "$module"
    done
    install_missing
}
