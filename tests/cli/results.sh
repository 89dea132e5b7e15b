#!/bin/sh
# Small cases whose results can be worked out by hand.
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

# A flat set holds no point on either side of its plane.
printf '0 0\n2 0\n' | hullwright hull - -o segment.json >/dev/null
for y in 0 -1 1; do
    echo "1 $y" | hullwright hull - -o "point$y.json" >/dev/null
done
expect 0 'hullwright poly contains segment.json point0.json' 'Yes:'
expect 0 'hullwright poly contains segment.json point-1.json' 'No:'
expect 0 'hullwright poly contains segment.json point1.json' 'No:'

# A square with a shallow tip on one side. That side is parallel to a supporting line, and close to
# it, but is no facet.
awk 'BEGIN {
    split("-1 -1 1 1 0", x); split("-1 1 -1 1 -1.0001", y)
    print "p vlp min 1 5 5 2 10\ni 1 s 1"
    for (j = 1; j <= 5; j++)
        printf "a 1 %d 1\no 1 %d %s\no 2 %d %s\nj %d l 0\n", j, j, x[j], j, y[j], j
    print "e"
}' >tip.vlp
for algorithm in primal dual; do
    expect 0 "hullwright project tip.vlp --algorithm $algorithm" 'vertices     5' 'area         4.0001'
done

# The row (0, -2, 0) states a right inequality, but a result's normals have unit length.
printf '0 0\n1 0\n0 1\n' >triangle.txt
hullwright hull triangle.txt -o triangle.json >/dev/null
expect 1 "sed 's/\[0, -1, 0\]/[0, -2, 0]/' triangle.json >long.json &&
    hullwright verify triangle.txt long.json" 'does not have a normal of unit length'

# A CSTR of this autocatalysis also has a steady state with a negative B, which is not attainable.
# The region is the segment from the feed to (0, 1.1).
printf 'A + B -> 2 B, 1\nstart A = 1, B = 0.1\n' >autocatalysis.model
expect 0 'hullwright attain autocatalysis.model --cstr --eps 1e-2' 'length       1.41421' ', converged'

# The corners of this triangle are drawn at the ticks with their coordinates.
printf '10 100\n14 100\n10 108\n' | hullwright hull - -o triangle.svg >/dev/null
cat >corners.awk <<'END'
/^<path d="M[0-9.]* [0-9.]*L/ { split($2, tick, /[M L]/) }
/^<text x=/ { label = $5; gsub(/[^0-9]/, "", label); x[tick[2]] = label; y[tick[3]] = label }
/^<circle/ { print "(" x[$2] ", " y[$4] ")" }
END
expect 0 "awk -F '\"' -f corners.awk triangle.svg" '(10, 100)' '(14, 100)' '(10, 108)'

# Every route to a polytope can go without its measures.
printf '0 0 0\n2 0 0\n0 2 0\n0 0 2\n2 2 2\n' >solid.txt
hullwright hull solid.txt -o solid.ine >/dev/null
for run in 'hull solid.txt' 'hull solid.txt --exact' 'hull solid.txt --via molp' \
    'hull solid.txt --eps 0.1 --algorithm primal' 'poly convert solid.ine' \
    'poly convert solid.ine --exact' 'trajectory autocatalysis.model' \
    'attain autocatalysis.model --eps 1e-2'; do
    expect 0 "hullwright $run --json" '"volume"'
    expect 0 "hullwright $run --json --no-volume >bare.json &&
        ! grep -E '\"(volume|centroid|surface_area)\"' bare.json && cat bare.json" '"facets"'
done

# A right triangle with the sides 3, 4 and 5. verify checks each measure that a result states.
printf '0 0\n0 3\n4 0\n' >right.txt
expect 0 'hullwright hull right.txt -o right.json' 'perimeter    12' 'centroid     (1.333333, 1)'
expect 0 'cat right.json' '"surface_area": 12,' '"centroid": [1.33333333333333' '"boundary": [0, 2, 1]'
expect 0 'hullwright verify right.txt right.json' 'erified'
for change in 's/"surface_area": 12/&.001/;surface area' 's/"centroid": .1.333/&4/;centroid' \
    's/"boundary": .0, 2, 1/"boundary": [0, 1, 2/;counter-clockwise'; do
    sed "${change%;*}" right.json >wrong.json
    expect 1 'hullwright verify right.txt wrong.json' "${change#*;}"
done
grep -vE '"(surface_area|centroid|boundary)"' right.json >earlier.json
expect 0 'hullwright verify right.txt earlier.json' 'erified'

census='hullwright census --degree 6 --count 4'
expect 0 "$census --shard 2/2" 'Census of 2 curves'
expect 2 "$census --shard 3/2" '--shard takes'

finish
