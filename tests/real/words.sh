#!/bin/sh
# Makes a database of real words, with their exact counts.
#
#   usage: tests/real/words.sh DATABASE
set -eu
export LC_ALL=C

gcide=/usr/share/dictd/gcide.dict.dz
word_list=/usr/share/dict/american-english-insane
if ! [ -r $gcide ] || ! [ -r $word_list ] || ! command -v bible >/dev/null; then
    echo "This needs: apt-get install dict-gcide bible-kjv wamerican-insane libmurmurhash-dev" >&2
    exit 1
fi

# Runs of letters, in lower case.
words() {
    tr -cs '[:alpha:]' '\n' | tr '[:upper:]' '[:lower:]' | grep .
}

import() {
    "$SQLITE3" -batch -bail -init /dev/null "$database" "CREATE TABLE $1(word TEXT)" \
        ".import /dev/stdin $1" \
        "INSERT INTO truth SELECT '$1', word, count(*) FROM $1 GROUP BY word"
}

database=$1
rm -f "$database"
"$SQLITE3" -init /dev/null "$database" \
    'CREATE TABLE truth(text, word, n, PRIMARY KEY (text, word)) WITHOUT ROWID'
gzip -dc $gcide | words | import gcide
bible -l0 gen1:1-rev22:21 | words | import kjv
import american <$word_list
