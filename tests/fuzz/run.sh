#!/bin/sh
# run.sh FUZZER SECONDS [READER]...   fuzzes each reader for so long, from the project's own files.
# An input that fails is saved in the current folder.
set -eu
fuzzer=$1
seconds=$2
shift 2
[ $# -gt 0 ] || set -- csv off obj stl ply xyz vlp mop lp ine model xml sbml cobra json gz
top=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for reader; do
    mkdir "$work/$reader"
    length=2048
    case $reader in
    xml) patterns='*.xml' length=4096 ;;
    sbml) patterns='cell.xml fbc-*.xml kinetic-laws.xml' length=8192 ;;
    cobra) patterns='cobra.json' ;;
    model) patterns='*.model *.ant' ;;
    csv) patterns='*.csv *.txt *.ext *.off *.obj *.stl *.xyz' ;;
    mop) patterns='*.mop *.mps' ;;
    ine) patterns='*.ine *.ext' ;;
    gz) patterns='*.csv' ;;
    json) patterns='*.json *.sol *.ext' ;;
    *) patterns="*.$reader" ;;
    esac
    set -f
    for pattern in $patterns; do
        find "$top/examples" "$top/tests/data" -name "$pattern" -exec cp {} "$work/$reader" ';'
    done
    [ "$reader" != gz ] || gzip -r "$work/gz"
    READER=$reader "$fuzzer" -seed=1 -max_total_time="$seconds" -max_len="$length" -timeout=20 \
        -dict="$top/tests/fuzz/words.dict" -artifact_prefix="$reader-" "$work/$reader" \
        >"$work/log" 2>&1 || {
        tail -n 60 "$work/log"
        exit 1
    }
    echo "$reader: $(grep '^Done' "$work/log")"
done
