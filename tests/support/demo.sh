# shellcheck shell=sh
# What the tests of `make demo` share.

library=$(echo build/sketch.*)

demo() {
    sh sql/demo/run.sh "$library" "$@"
}

sql() {
    "$SQLITE3" -init /dev/null "$@"
}

# Saves a file's rows in saved.db, and what the demo says in `notes`. usage: import FILE [SETTING...]
import() {
    file=$1
    shift
    rm -f saved.db
    env SAVE=saved.db "$@" sh sql/demo/run.sh "$library" "$file" 2>notes >/dev/null
}

# Prints the saved rows. usage: rows_of FILE [SETTING...]
rows_of() {
    import "$@" && sql saved.db 'SELECT * FROM sheet'
}

# usage: row_of NUMBER FILE [SETTING...]
row_of() {
    number=$1
    shift
    rows_of "$@" | sed -n "${number}p"
}

# usage: noted WHAT TEXT
noted() {
    succeeds "$1" grep -qF -- "$2" notes
}
