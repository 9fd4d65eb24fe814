#!/bin/sh
# Runs tests and adds up their results.
#
#   usage: tests/run.sh LIBRARY TEST...
#
# A .sql file, or the ```sql blocks of a .md file, runs in the sqlite3 shell ($SQLITE3) with the
# library loaded; support/expect.awk says how to write one. Any other test is a program that ends
# with "N passed, N failed". Each runs in a folder of its own, where `sql`, `tests` and
# `build/sketch` are as they are in the project.
set -u

absolute() {
    case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}

root=$(cd "$(dirname "$0")/.." && pwd)
library=$(absolute "$1")
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
export SQLITE3="${SQLITE3:-sqlite3}"

run_script() {
    awk -f "$root/tests/support/expect.awk" -v step=prepare "$2" >script.sql
    "$SQLITE3" -batch -init /dev/null -cmd '.load build/sketch' -nullvalue NULL \
        <script.sql >output.txt 2>&1
    awk -f "$root/tests/support/expect.awk" -v step=compare -v name="$1" "$2" output.txt
}

passed=0
failed=0
for test in "$@"; do
    path=$(absolute "$test")
    rm -rf "$scratch/work"
    mkdir -p "$scratch/work/build"
    ln -s "$root/sql" "$root/tests" "$scratch/work"
    ln -s "$library" "$scratch/work/build/sketch.${library##*.}"
    (
        cd "$scratch/work" || exit
        case $test in
        *.sql | *.md) run_script "$test" "$path" ;;
        *) "$path" ;;
        esac
    ) >"$scratch/log" 2>&1
    status=$?

    tally=$(sed -n '$s/^\([0-9]*\) passed, \([0-9]*\) failed$/\1 \2/p' "$scratch/log")
    if [ -z "$tally" ] || [ "$tally" = "0 0" ] || { [ $status != 0 ] && [ "${tally#* }" = 0 ]; }; then
        cat "$scratch/log"
        echo "FAIL $test: it checked nothing, or ended abnormally (status $status)"
        failed=$((failed + 1))
        continue
    fi
    sed '$d' "$scratch/log"
    [ "${tally#* }" = 0 ] && verdict=ok || verdict=FAIL
    printf '%-4s %s (%s)\n' "$verdict" "$test" "${tally% *}"
    passed=$((passed + ${tally% *}))
    failed=$((failed + ${tally#* }))
done

echo "$passed passed, $failed failed"
[ $failed = 0 ] && [ $passed != 0 ]
