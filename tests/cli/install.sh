#!/bin/sh
# Installs under a prefix, and uses what was installed.
build=$(pwd)
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

prefix=$work/prefix
make="MAKEFLAGS= ${MAKE:-make} -s -C '$build' prefix='$prefix' DESTDIR="
flags="\$(PKG_CONFIG_PATH='$prefix/lib/pkgconfig' pkg-config --define-variable=prefix='$prefix' \
    --cflags --libs --static hullwright)"

expect 0 "$make install"
expect 0 "'$prefix/bin/hullwright' trajectory examples/van-de-vusse.model" 'not forward closed'
expect 0 "cat '$prefix/share/man/man1/hullwright.1'" '.SH SYNOPSIS'
expect 0 "$CC $CFLAGS examples/hull.c $flags -o hull && LD_LIBRARY_PATH='$prefix/lib' ./hull" \
    '4 facets, area 4'

# The libraries export the functions of the header, and nothing else.
grep -o 'hw_[a-z_0-9]*(' "$prefix/include/hullwright.h" | tr -d '(' | sort -u >declared
for library in "$prefix"/lib/libhullwright.so "$prefix"/lib/libhullwright.a; do
    [ -f "$library" ] || continue
    expect 0 "nm -g --defined-only '$library' | awk 'NF == 3 && \$3 !~ /^_/ { print \$3 }' |
        sort | diff - declared"
done

expect 0 "$make uninstall"
expect 1 "find '$prefix' ! -type d | grep ."

finish
