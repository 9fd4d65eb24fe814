#!/bin/sh
# `make demo`: runs compare.sql on a generated web log, or on the words of a file.
#
#   usage: sql/demo/run.sh LIBRARY [FILE]
set -eu

here=$(cd "$(dirname "$0")" && pwd)
library=$1
file=${2:-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
export LC_ALL=C

stop() {
    printf 'make demo: %s\n' "$1" >&2
    exit 1
}

# Text is UTF-8 unless a byte-order mark says otherwise.
as_utf8() {
    case $(od -An -tx1 -N4 <"$file" | tr -d ' \n') in
    fffe0000 | 0000feff) encoding=UTF-32 ;;
    fffe* | feff*) encoding=UTF-16 ;;
    *) encoding=UTF-8 ;;
    esac
    iconv -f $encoding -t UTF-8 <"$file" >"$scratch/text" 2>/dev/null &&
        [ "$(tr -cd '\000' <"$scratch/text" | wc -c)" -eq 0 ]
}

# A word is a run of letters and digits, with A to Z in lower case. Beyond ASCII, all counts as a
# letter but the byte-order mark, the signs of Latin-1 and general punctuation.
words() {
    sed -e "s/$(printf '\357\273\277')//g" -e "s/$(printf '\302[\240-\277]')/ /g" \
        -e "s/$(printf '\342[\200\201].')/ /g" "$scratch/text" |
        tr -cs 'A-Za-z0-9\200-\377' '\n' | tr '[:upper:]' '[:lower:]' | grep .
}

if [ -z "$file" ]; then
    cp "$here/web_log.sql" "$scratch/data.sql"
else
    case $file in "~"/*) file=$HOME/${file#*/} ;; esac
    { [ -f "$file" ] && [ -r "$file" ]; } || stop "cannot read the file $file"
    as_utf8 || stop "$file is not UTF-8 text, nor UTF-16 with a byte-order mark.
If it is text, convert it first, for example: iconv -f WINDOWS-1252 -t UTF-8"
    words >"$scratch/words" || stop "$file has no words"
    cp "$here/words.sql" "$scratch/data.sql"
fi

cp "$library" "$here/compare.sql" "$scratch"
cd "$scratch"
"${SQLITE3:-sqlite3}" -batch -bail -init /dev/null :memory: \
    ".load ./${library##*/}" ".read data.sql" ".read compare.sql"
