# shellcheck shell=sh
# What the tests of the program share. Each runs in a folder of its own, with the program on PATH.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/bin" "$work/run"
ln -s "$HULLWRIGHT" "$work/bin/hullwright"
ln -s "$SOURCE_DIR/examples" "$work/run/examples"
ln -s "$SOURCE_DIR/tests/data" "$work/run/data"
PATH=$work/bin:$PATH
cd "$work/run" || exit 1
passed=0
failed=0

pass() {
    passed=$((passed + 1))
}

fail() {
    failed=$((failed + 1))
    echo "FAIL: $*"
    sed 's/^/    /' "$work/out" | head -n 30
}

# expect STATUS COMMAND [TEXT]...: the command has that exit status, and prints each text.
expect() {
    status=$1
    command=$2
    shift 2
    sh -c "$command" >"$work/out" 2>&1 </dev/null
    actual=$?
    [ "$actual" = "$status" ] || {
        fail "$command: exit status $actual, not $status"
        return
    }
    for text; do
        grep -qF -- "$text" "$work/out" || {
            fail "$command: '$text' is missing"
            return
        }
    done
    pass
}

finish() {
    echo "$passed passed, $failed failed"
    [ "$failed" = 0 ] && [ "$passed" -gt 0 ]
}
