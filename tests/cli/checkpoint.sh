#!/bin/sh
# A run that is killed leaves its last checkpoint, and going on from there gives the right result.
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

# The sum of n segments in general position in space has n(n - 1) facets and two more vertices.
awk -v n=180 'BEGIN {
    print "p vlp min 0", n, 0, 3, 3 * n
    for (j = 1; j <= n; j++)
        printf "o 1 %d 1\no 2 %d %d\no 3 %d %d\nj %d d 0 1\n", j, j, j, j, j * j, j
    print "e"
}' >zonotope.vlp

# The first checkpoint is due after five seconds on the clock. The run spends them suspended, so it
# is still near its start then, however fast the machine is.
kill_after_checkpoint() {
    rm -f run.json
    hullwright project zonotope.vlp --threads 1 -o run.json >/dev/null 2>&1 &
    sleep "$1"
    kill -STOP $! 2>/dev/null && sleep 5 && kill -CONT $!
    while kill -0 $! 2>/dev/null && [ ! -f run.json ]; do sleep 0.01; done
    kill -KILL $! 2>/dev/null
    wait $! 2>/dev/null
    ending=$(kill -l $?)
}

# On a busy machine the run may be suspended before its clock has started, or after its last cut.
for head_start in 0.1 0.4 0.03 1.5; do
    kill_after_checkpoint $head_start
    [ -f run.json ] || break
    ! grep -q '"status": "stopped"' run.json || break
done

expect 0 "echo 'ended by $ending' && head run.json" 'ended by KILL' '"status": "stopped"'
expect 0 'hullwright project zonotope.vlp --resume run.json -o run.json' \
    'vertices     32222' 'facets       32220'

finish
