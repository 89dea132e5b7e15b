#!/bin/sh
# poly contains, locate and reduce, and hull --vertices-only.
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

printf 'H-representation\nbegin\n5 3 rational\n0 1 0\n0 0 1\n2/2 -1 0\n1 0 -1\n3 -1 -1\nend\n' >square.ine
printf 'H-representation\nbegin\n2 3 integer\n-1 1 0\n0 -1 0\nend\n' >empty.ine
printf 'name,u,v\na,0.5,0.5\nb,4,5\nc,1,0\n' >points.csv

expect 0 'hullwright poly locate square.ine points.csv -o where.csv && cat where.csv' \
    'inside       2' '5 away, nearest to (1, 1)' 'inside,distance,u,v' '0,5,1,1'
expect 0 'hullwright poly locate square.ine points.csv --json' \
    '"inside": [true, false, true]' '"distances": [0, 5, 0]'
expect 0 'hullwright poly locate points.csv - --columns v,u <points.csv' 'inside       3'
expect 3 'hullwright poly locate empty.ine points.csv --json' '"infeasible"' '[null, null, null]'
expect 2 'hullwright poly locate square.ine points.csv --columns u' 'the points have 1 coordinate,'
expect 2 'hullwright poly locate square.ine points.csv -o where.svg' 'JSON or CSV'
expect 2 'hullwright poly locate square.ine' 'takes two files'

expect 0 'hullwright poly reduce square.ine -o fewer.ine && cat fewer.ine' \
    '4: rows 0, 1, 2, 3' '4 3 rational' '2/2 -1 0'
expect 0 'hullwright poly reduce square.ine --json' '"kept": [0, 1, 2, 3]'
expect 3 'hullwright poly reduce empty.ine' 'have no solution'
expect 2 'hullwright poly reduce square.ine -o fewer.ext' 'converts nothing'
expect 2 'hullwright poly reduce data/programs/shadow.ine' 'no rows of its own'
expect 2 'hullwright poly reduce square.ine --eps 0.1' 'takes no --eps'
expect 0 'hullwright poly contains square.ine points.csv' 'No:'

cube=data/points/cube-7d.txt
expect 0 "hullwright hull $cube --vertices-only -o corners.json && cat corners.json" \
    'vertices     128' '"vertices_only": true' '"indices"'
expect 0 "hullwright verify $cube corners.json" 'Verified' 'has 128 vertices.'
expect 0 "hullwright poly contains corners.json $cube" 'Yes:'
expect 0 'hullwright poly convert corners.json' 'facets       14'
expect 0 "hullwright hull $cube --vertices-only --exact -o proved.json && hullwright verify $cube proved.json" \
    'proved in rationals' 'Verified'
expect 1 "{ cat $cube; echo 9 9 9 9 9 9 8; } >more.txt && hullwright verify more.txt corners.json" \
    'is missing' 'no vertex of the set'
expect 2 "hullwright hull $cube --vertices-only -o corners.ine" 'needs the facets'
expect 2 "hullwright hull $cube --vertices-only --eps 0.1" 'not approximated'

finish
