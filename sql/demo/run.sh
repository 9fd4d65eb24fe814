#!/bin/sh
# `make demo`: exact answers beside approximate ones, for a generated web log, a CSV or TSV file, the
# tables of a database, or the words of a text. docs/demo.md has the settings.
#
#   usage: sql/demo/run.sh LIBRARY [FILE]
set -eu

here=$(cd "$(dirname "$0")" && pwd)
library=$1
file=${2:-}
start=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
export LC_ALL=C
# shellcheck source=sql/demo/words.sh
. "$here/words.sh"

stop() {
    printf 'make demo: %s\n' "$1" >&2
    exit 1
}

absolute() {
    case $1 in
    "~"/*) printf '%s\n' "$HOME/${1#*/}" ;;
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$start/$1" ;;
    esac
}

# usage: sqlite [OPTION...] DATABASE COMMAND...
sqlite() {
    "${SQLITE3:-sqlite3}" -batch -bail -init /dev/null -cmd ".load ./${library##*/}" "$@"
}

first_bytes() {
    od -An -tx1 -N"$1" <"$path" | tr -d ' \n'
}

# Writes `text`, in UTF-8 with no byte-order marks. usage: decode ENCODING
decode() {
    iconv -f "$1" -t UTF-8 <"$path" >decoded 2>/dev/null &&
        [ "$(tr -cd '\000' <decoded | wc -c)" -eq 0 ] &&
        sed "s/$(printf '\357\273\277')//g" decoded >text && rm decoded
}

marked_encoding() {
    case $(first_bytes 4) in
    fffe0000 | 0000feff) echo UTF-32 ;;
    fffe* | feff*) echo UTF-16 ;;
    *) echo UTF-8 ;;
    esac
}

# `make demo` builds the demo's extension beside the library. A plain `make` does not.
fetch_extension() {
    extension=demo.${library##*.}
    real=$(readlink "$library") || real=$library
    cp "${real%/*}/$extension" . 2>/dev/null ||
        make -s -C "$here/../.." BUILD="$scratch" "$scratch/$extension" >/dev/null
}

# usage: with_extension [OPTION...] DATABASE COMMAND...
with_extension() {
    sqlite -cmd ".load ./$extension" "$@"
}

# Makes `text` the table in UTF-8. A file that is so already is not copied. usage: recode ENCODING
recode() {
    rm -f text
    if [ "$1" = UTF-8 ]; then
        ln -s "$path" text
    else
        iconv -f "$1" -t UTF-8 <"$path" >text 2>/dev/null || return
    fi
    [ "$(with_extension :memory: "SELECT csv_is_utf8('text')")" = 1 ]
}

# The wrong code page would misspell values, but not change a count. A table's first line is nearly
# always ASCII, which shows UTF-16 with no mark.
recode_table() {
    if [ -n "${ENCODING:-}" ]; then
        recode "$ENCODING" || stop "$file is not text in the encoding $ENCODING"
        return
    fi
    recode "$(marked_encoding)" && return
    case $(first_bytes 4) in
    ??00??00) recode UTF-16LE ;;
    00??00??) recode UTF-16BE ;;
    *) recode WINDOWS-1252 && echo "$file is not UTF-8, so it is read as Windows-1252." \
        "For another code page add, say, ENCODING=WINDOWS-1251." >&2 ;;
    esac || stop "$file has NUL bytes, or is not UTF-8, UTF-16 or Windows-1252.
If it is text, add its encoding, for example: ENCODING=SHIFT_JIS"
}

show_database() {
    sqlite -readonly "$1" "SELECT m.rowid FROM sqlite_master m JOIN pragma_table_list l USING (name)
        WHERE m.type = 'table' AND l.type <> 'shadow' AND name NOT GLOB 'sqlite_*' ORDER BY name" >tables ||
        stop "cannot read the database $file"
    [ -s tables ] || stop "$file has no tables"
    failures=0
    while read -r number; do
        with_extension -readonly "$1" \
            "CREATE TEMP TABLE subject AS SELECT name FROM main.sqlite_master WHERE rowid = $number" \
            ".read table.sql" </dev/null || failures=$((failures + 1))
    done <tables
    [ $failures = 0 ] || stop "$failures of the tables in $file could not be read"
}

show_table() {
    [ -z "${SAVE:-}" ] || [ ! -e "$(absolute "$SAVE")" ] || stop "$SAVE exists already"
    fetch_extension
    recode_table
    head -c 1000000 text | grep -q "[^[:space:]$(printf '\357\273\277\032')]" || stop "$file is empty"
    refusal=$(with_extension table.db '.read import.sql')
    [ -z "$refusal" ] || stop "$refusal"
    rm text
    [ -z "${SAVE:-}" ] || cp table.db "$(absolute "$SAVE")"
    show_database table.db
}

show_words() {
    decode "${ENCODING:-$(marked_encoding)}" ||
        stop "$file is not UTF-8 text, nor UTF-16 with a byte-order mark.
If it is text, convert it first, or add its encoding, for example: ENCODING=WINDOWS-1252"
    words_of text >words || stop "$file has no words"
    sqlite :memory: ".read words.sql" ".read compare.sql"
}

path=$(absolute "$file")
library=$(absolute "$library")
case ${SQLITE3:-} in [!/]*/*) SQLITE3=$PWD/$SQLITE3 ;; esac
cp "$library" "$here"/*.sql "$scratch"
cd "$scratch"

if [ -z "$file" ]; then
    sqlite :memory: ".read web_log.sql" ".read compare.sql" ".read dashboard.sql"
    exit
fi
{ [ -f "$path" ] && [ -r "$path" ]; } || stop "cannot read the file $file"
case $(first_bytes 16):$(printf %s "$file" | tr '[:upper:]' '[:lower:]') in
53514c69746520666f726d6174203300:*) fetch_extension && show_database "$path" ;;
504b0304* | d0cf11e0*) stop "$file is a workbook or an archive. Save the sheet as CSV" ;;
1f8b*) stop "$file is compressed. Unpack it first" ;;
*.db | *.sqlite | *.sqlite3) stop "$file is not a SQLite database, or is empty or encrypted" ;;
*.csv | *.tsv | *.tab) show_table ;;
*) if [ -n "${SEPARATOR:-}" ]; then show_table; else show_words; fi ;;
esac
