#!/bin/sh
# The Datasette plugin, installed by pip beside a real Datasette, and used through a browser.
# With $PICTURE, it takes the picture of docs/datasette.md instead.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

# The wheel takes the library that is built already, and its make is told to run nothing.
mkdir -p source/build/python
cp build/sketch.* source/build/python
(export MAKEFLAGS=n && step pip_install python ./source) || exit 1

for database in site web; do
    step "$SQLITE3" -init /dev/null -bail -cmd '.load build/sketch' $database.db \
        ".read tests/install/datasette/$database.sql"
done
cp site.db closed.db
cp site.db no_sql.db
cat >metadata.json <<'END'
{"databases": {"site": {"tables": {"private": {"allow": false}}},
               "web": {"tables": {"private": {"allow": false}, "private_rollup": {"allow": false}}},
               "closed": {"allow": false}, "no_sql": {"allow_sql": false}}}
END

# A low limit on rows makes an export take several pages.
python/bin/python -m datasette site.db web.db closed.db -i no_sql.db -m metadata.json --host 127.0.0.1 --port 0 \
    --setting sql_time_limit_ms 3000 --setting max_returned_rows 130 >server.log 2>&1 &
server=$!
trap 'kill $server' EXIT

address() {
    for _ in $(seq 300); do
        grep -so 'http://127.0.0.1:[0-9]*' server.log && return
        sleep 0.2
    done
    cat server.log
    return 1
}

step address
succeeds 'in a browser' node tests/install/datasette/main.js "$output" ${PICTURE:+"$PICTURE"}
passed=$((passed + $(printf '%s\n' "$output" | grep -c '^ok')))
prints 'the server logs no error' '' awk '/ERROR|Traceback/, 0' server.log
unit_tests python/bin/python tests/install/datasette/other_version.py
finish
