#!/bin/sh
# The guide's local days are right in zones whose offsets have halves and quarters of an hour.
. tests/support/checks.sh

guide=$(dirname "$0")/../../docs/rollups.md
recipe=$(sed -n '/^CREATE VIRTUAL TABLE quarters /,/GROUP BY day;$/p' "$guide")

# usage: count_wrong_days ZONE
count_wrong_days() {
    TZ=$1 "$SQLITE3" -init /dev/null -cmd '.load build/sketch' :memory: "
        CREATE TABLE events AS SELECT 1796083200 + 300 * value AS ts, value AS visitor FROM generate_series(0, 999);
        $recipe
        SELECT count(*) FROM (SELECT date(ts, 'unixepoch', 'localtime'), count(*) FROM events GROUP BY 1
                              EXCEPT SELECT * FROM local_days)"
}

for zone in UTC0 ACDT-10:30 NPT-5:45 NST3:30; do
    prints "$zone" 0 count_wrong_days "$zone"
done
finish
