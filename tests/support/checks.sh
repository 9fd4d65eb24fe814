# shellcheck shell=sh
# Checks for a test that is a shell script. It ends with `finish`.
set -u

passed=0
failed=0

# usage: record STATUS WHAT
record() {
    if [ "$1" = 0 ]; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        printf 'FAIL %s\n%s\n' "$2" "$(printf '%s\n' "$output" | tail -n 60 | sed 's/^/    /')"
    fi
}

finish() {
    echo "$passed passed, $failed failed"
    [ $failed = 0 ]
}

# A step that later checks depend on. usage: step COMMAND...
step() {
    output=$("$@" 2>&1) && return
    record 1 "$*"
    finish
    exit 1
}

# usage: succeeds WHAT COMMAND...
succeeds() {
    what=$1
    shift
    output=$("$@" 2>&1)
    record $? "$what"
}

# usage: prints WHAT EXPECTED COMMAND...
prints() {
    what=$1 expected=$2
    shift 2
    output=$("$@" 2>&1) && [ "$output" = "$expected" ]
    record $? "$what: wanted '$expected'"
}

# usage: fails_with WHAT TEXT COMMAND...
fails_with() {
    what=$1 expected=$2
    shift 2
    ! output=$("$@" 2>&1) && printf '%s\n' "$output" | grep -qF -- "$expected"
    record $? "$what: wanted a failure with '$expected'"
}
