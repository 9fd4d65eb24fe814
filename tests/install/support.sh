# shellcheck shell=sh
# What the install tests share. Each starts in an empty folder outside the checkout, and gets there
# the unpacked source archive, as a git repository named `source`.
. tests/support/checks.sh

# Builds start afresh, as a user's do. Unoptimised, they take a third of the time.
unset MAKEFLAGS MAKELEVEL MFLAGS BUILD PREFIX DESTDIR PYTHONPATH
export CFLAGS=-O0

# Runs a file of unittest cases, and counts each. usage: unit_tests PYTHON FILE
unit_tests() {
    output=$("$1" -B "$2" 2>&1) &&
        count=$(printf '%s\n' "$output" | sed -n 's/^Ran \([1-9][0-9]*\) tests* in .*/\1/p') &&
        [ -n "$count" ] && passed=$((passed + count - 1))
    record $? "$2 under $1"
}

# One process stores sketches in a file, and another queries them.
# usage: main_job WHAT COMMAND..., where `COMMAND... DATABASE SQL` prints a statement's result
main_job() {
    route=$1
    shift
    rm -f job.db
    prints "$route stores sketches" '' "$@" job.db "
        CREATE TABLE sketches AS
        SELECT hll_build(column1) h, cms_build(column1) c, cf_build(column1) f
        FROM (VALUES ('let'), ('there'), ('be'), ('light'), ('and'), ('there'), ('was'), ('light'))"
    prints "$route queries them" "6 2 1 0 $version" "$@" job.db "
        SELECT printf('%d %d %d %d %s', hll_estimate(h), cms_estimate(c, 'light'),
                      cf_contains(f, 'light'), cf_contains(f, 'dark'), sketch_version())
        FROM sketches"
}

# Prints a page's code in one language, or one block of it. usage: example PAGE LANGUAGE [NUMBER]
example() {
    awk -v fence="\`\`\`$2" -v wanted="${3:-0}" '/^```/ { number += inside = $0 == fence; next }
        inside && (!wanted || number == wanted)' "source/docs/$1"
}

# The README's SQL gives its printed results. usage: runs_readme WHAT COMMAND...
runs_readme() {
    what=$1
    shift
    example ../README.md sql | sed 's/ *--> .*//' >readme.sql
    prints "the README in $what" "$(example ../README.md sql | sed -n 's/.*--> //p')" "$@" <readme.sql
}

# A virtual environment that shares the system's pip and Dask. usage: pip_install FOLDER PACKAGE
pip_install() {
    "$PYTHON" -m venv --without-pip --system-site-packages "$1" &&
        "$1/bin/python" -m pip install --no-index --no-cache-dir --ignore-installed "$2"
}

mkdir source
step tar -xzf "$ARCHIVE" -C source --strip-components 1
step git -C source init
step git -C source add .
step git -C source -c user.name=test -c user.email=test@example.invalid -c commit.gpgSign=false \
    commit -m 'Add the sources'

version=${ARCHIVE##*/sqlite-sketch-}
version=${version%.tar.gz}
