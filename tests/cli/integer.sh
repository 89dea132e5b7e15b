#!/bin/sh
# Programs with integer variables.
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

depots=examples/depots.lp
expect 2 "hullwright solve $depots" 'depots.lp:11' --relax --integer
expect 2 "hullwright solve $depots --integer --relax" 'exclude each other'
expect 2 "hullwright solve $depots --integer --exact" 'cannot be combined with a proof'
expect 0 'hullwright solve examples/diet.vlp --integer' 'has no integer variables' '(8, 17)'
expect 0 "hullwright solve $depots --integer --preimages -o a.json && cat a.json" \
    'unsupported efficient points are not listed' '"integer": true' '[0, 1, 1, 0, 8, 2]'
expect 2 "hullwright verify $depots a.json" 'is an integer variable'
expect 0 "hullwright project $depots --integer --onto centre,from_centre" \
    'the convex hull of the outcomes' '(1, 8)' 'vertices     3'
expect 0 "hullwright solve $depots --integer --set north=0" '(47, 26)' '(43, 38)'
expect 3 "hullwright solve $depots --integer --set north=0.2..0.8" 'The set is empty'
expect 4 "hullwright solve $depots --integer --time-limit 1e-9 -o run.json" 'are not listed'
expect 2 "hullwright solve $depots --relax --resume run.json" 'of another problem'
expect 0 "hullwright solve $depots --integer --resume run.json" '(22, 70)' '(47, 26)'

finish
