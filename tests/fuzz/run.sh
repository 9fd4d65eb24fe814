#!/bin/sh
# Fuzzes each subject in turn, in a folder that holds the fuzzer and build/sketch.
#
#   usage: tests/fuzz/run.sh FOLDER SECONDS SEED SUBJECT...
#
# The corpus stays in the folder for the next run, and so does any input that breaks a promise.
set -eu

cd "$1"
seconds=$2
seed=$3
shift 3

status=0
for subject in "$@"; do
    case $subject in
    redis) longest=12400 ;; # a dense string has 12,304 bytes
    live | pieces) longest=4100 ;;
    pages) longest=30000 ;;
    *) longest=1000 ;;
    esac
    # Building the large sketches takes some seconds of its time.
    [ "$subject" = pieces ] && limit=$((seconds + 10)) || limit=$seconds
    mkdir -p "corpus/$subject"
    if FUZZ_SUBJECT=$subject build/tests/fuzz/fuzz -seed="$seed" -max_total_time="$limit" \
        -max_len="$longest" -timeout=20 -artifact_prefix="$PWD/$subject-" "corpus/$subject" \
        >"$subject.log" 2>&1; then
        awk -v subject="$subject" '$2 == "DONE" {
            printf "ok   %s (%s inputs, %s edges)\n", subject, substr($1, 2), $4 }' "$subject.log"
    else
        tail -n 60 "$subject.log"
        echo "FAIL $subject"
        status=1
    fi
done
exit $status
