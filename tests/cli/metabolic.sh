#!/bin/sh
# Metabolic models as files, --set on programs, and preimages with names.
# shellcheck source=tests/cli/harness.sh
. "$SOURCE_DIR/tests/cli/harness.sh"

cell=examples/cell.xml
onto='--onto BIOMASS_toy,EX_ac_e'

gzip -c $cell >cell.xml.gz
gzip -c data/metabolic/cobra.json >cell.json.gz
for model in cell.xml.gz cell.json.gz '- <cell.xml.gz' '- --format cobra <cell.json.gz'; do
    expect 0 "hullwright project $model $onto" 'in (BIOMASS_toy, EX_ac_e)' 'vertices     5' '(5, 2)'
done
{
    printf '{"genes": [], "notes": "'
    head -c 17000000 /dev/zero | tr '\0' x
    printf '",'
    sed '1d; s/"genes"/"more"/' data/metabolic/cobra.json | tr -d '\n'
} >one-line.json
expect 0 "hullwright project one-line.json $onto" '(5, 2)'
expect 0 "hullwright solve $cell --objectives -EX_glc_e,-R_BIOMASS_toy" '(7, -4)' '(10, -5)'
expect 0 'hullwright poly contains cell.json.gz cell.xml.gz --json' '"contains": true'

expect 0 "hullwright project $cell $onto --set EX_o2_e=0" '(3, 7)'
expect 0 "hullwright project $cell $onto --set 'EX_o2_e = 0..' --set EX_glc_e=-4..-4" '(1, 3)'
expect 3 "hullwright project $cell $onto --set EX_glc_e=0..inf" 'infeasible'
expect 0 'hullwright project examples/cell.lp --onto growth --set goal=..1.5' '(1.5)'
printf 'p vlp max 1 1 1 1 1\na 1 1 2\no 1 1 1\ni 1 u 10\nj 1 l 0\ne\n' >one.vlp
expect 0 'hullwright solve one.vlp --set 1=0..3' '(3)'
expect 0 'hullwright solve one.vlp --set row:1=..3' '(1.5)'
for setting in ATPM ATPM= ATPM=2..1 ATPM=1...2 ATPM=nan ATPM=inf ATPM=1,5 =1; do
    expect 2 "hullwright project $cell --set $setting" '--set takes NAME=LOW..HIGH'
done
expect 2 "hullwright project $cell --set EX_O2_e=0" "did you mean 'EX_o2_e'"

expect 0 "hullwright project $cell $onto --set EX_o2_e=0 --preimages -o a.json -o a.csv && cat a.json a.csv" \
    '"preimage_variables": ["R_EX_glc_e", "R_EX_o2_e",' 'BIOMASS_toy,EX_ac_e,R_EX_glc_e,R_EX_o2_e,' \
    '3,7,-10,0,7,0,7,2,3'
expect 0 'hullwright solve one.vlp --preimages' 'the summary shows no preimages'
expect 0 'hullwright solve one.vlp --preimages -o b.csv && paste -s -d: b.csv' 'y1:5'
expect 0 "hullwright verify $cell a.json --set EX_o2_e=0" 'the result is right'

expect 0 'hullwright project data/metabolic/split.lp --onto EX_a,net' \
    "'EX_a' is only one direction of a reaction" "'EX_a_reverse_0be96' is the other"
expect 0 'hullwright project data/metabolic/split.lp --set GROW=0..1' "'GROW' is only one direction"
expect 0 'hullwright project data/metabolic/split.lp --onto net 2>log && ! grep warning log' '(-10)'

printf 'MATLAB 5.0 MAT-file\000\001' >model.mat
expect 2 'hullwright project model.mat' "model.mat: MATLAB's .mat format is not read" load_matlab_model
expect 2 'hullwright project examples/futile-cycle.xml' 'has no flux bounds'

finish
