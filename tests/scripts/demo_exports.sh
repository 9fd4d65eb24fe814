#!/bin/sh
# `make demo` on what R, pandas, databases and servers write, and on files past its limits.
. tests/support/checks.sh
. tests/support/demo.sh

cat >r.csv <<'END'
"","country","pressure","day"
"1","NA",1017.5,2025-12-24
"2","DE",NA,NA
"3","NL",1018.5,2025-12-26
END
prints "R's missing values" "1|NA|1017.5|2025-12-24
2|DE||
3|NL|1018.5|2025-12-26" rows_of r.csv
prints 'they are no part of an average' '1018.0|1018.5' sql saved.db 'SELECT avg(pressure), max(pressure) FROM sheet'
noted 'they are mentioned' '"pressure" has missing values, which are NULL: 1, first NA at line 3'
noted 'so is Namibia' '"country" is text, so it keeps NA at line 2'
prints 'a setting keeps them' '2|DE|NA|NA' row_of 2 r.csv MISSING=text
prints 'a list holds in every column' '1|||2025-12-24' row_of 1 r.csv 'MISSING=NA, 1017.5'

printf '%s\n' n,when,amount,dash 1,25.12.2025,5% NaN,NaT,'#N/A',- '\N,NULL,<NA>,2' None,.,?,3 |
    sed '2s/$/,1/' >marks.csv
prints "other tools' marks, of which a dash is none" '1|2025-12-25|5|1
|||-
|||2
|||3' rows_of marks.csv

cat >logs.csv <<'END'
ctime|date|git|apache|log4j|postgres|javascript
Sun Dec 04 04:47:44 2005|Sun Dec  4 04:47:44 UTC 2005|Sun Dec 4 04:47:44 2005 +0100|[04/Dec/2005:04:47:44 -0700]|2005-12-04 04:47:44,978|2005-12-04 04:47:44+01|Sun Dec 04 2005 04:47:44 GMT+0100 (CET)
Mon Jan 02 19:15:57.25 2006|Mon 2 Jan 19:15:57 GMT 2006|Mon Jan 02 19:15:57 +0000 2006|[02/Jan/2006:19:15:57 +0000]|2006-01-02 19:15:57|2006-01-02 19:15:57.5 UTC|Mon Jan 02 2006 19:15:57 GMT-0500
END
prints 'the dates of logs' \
    '2005-12-04 04:47:44|2005-12-04 04:47:44Z|2005-12-04 04:47:44+01:00|2005-12-04 04:47:44-07:00|2005-12-04 04:47:44.978|2005-12-04 04:47:44+01:00|2005-12-04 04:47:44+01:00
2006-01-02 19:15:57.25|2006-01-02 19:15:57Z|2006-01-02 19:15:57+00:00|2006-01-02 19:15:57+00:00|2006-01-02 19:15:57|2006-01-02 19:15:57.5Z|2006-01-02 19:15:57-05:00' \
    rows_of logs.csv

cat >unread.csv <<'END'
syslog;zone;french;phone;address;word
Dec  4 04:17:44;Sun Dec 4 04:47:44 CST 2005;4 janvier 2006;555-123-4567;10.1.20.3;May
Dec 14 04:17:45;Mon Dec 5 04:47:44 CST 2005;5 avril 2006;555-123-4568;10.1.20.4;June
END
prints 'what cannot be read stays as it is' "$(tail -n 2 unread.csv | tr ';' '|')" rows_of unread.csv
prints 'and only dates get a note' 'syslog zone french' \
    sh -c "sed -n 's/The column .\(.*\). looks like dates, but stays text.*/\1/p' notes | xargs"

printf '"mpg"\t"cyl"\n"Mazda RX4"\t21\t6\n"Datsun 710"\t22.8\t4\n' >row_names.tsv
prints "R's row names" 'Mazda RX4|21|6
Datsun 710|22.8|4' rows_of row_names.tsv
noted 'are mentioned' 'The header is one cell short'
prints 'and shift no name' '43.8|Datsun 710' sql saved.db 'SELECT sum(mpg), min("column 1") FROM sheet'
printf '"x"\n"1" 5\n"2" 7\n' >one_name.txt
step import one_name.txt 'SEPARATOR= '
prints 'with one name' 12 sql saved.db 'SELECT sum(x) FROM sheet'
printf 'a,b\n1,2,\n3,4,\n' >trailing.csv
step import trailing.csv
prints 'a separator at the end of each row is no row name' 4 sql saved.db 'SELECT sum(a) FROM sheet'
printf 'a   b\n  1   2\n3\t 4 \n' >aligned.txt
prints 'columns aligned with spaces' '1|2
3|4' rows_of aligned.txt 'SEPARATOR= '

# Line ends fall on each side of the edge of a chunk that is read at once.
awk 'BEGIN { printf "n,t\r\r\n"; for (n = 1; n <= 40000; n++) printf "%d,\"é\r\n€\"\r\r\n", n; printf "\032" }' >returns.csv
step import returns.csv
prints 'doubled CRs' '40000|800020000|1' sql saved.db "SELECT count(*), sum(n), min(t = 'é' || char(10) || '€') FROM sheet"

cat >hostile.csv <<'END'
"a"");DROP TABLE sheet;--",b'%s,rowid,B'%S,_rowid_
"');DROP TABLE sheet;--",".shell touch broken",%n%n,"x
.shell touch broken",1
END
prints 'cells stay text' "');DROP TABLE sheet;--|.shell touch broken|%n%n|x
.shell touch broken|1" rows_of hostile.csv
prints 'and so do names' "a\");DROP TABLE sheet;--|b'%s|rowid|B'%S 4|_rowid_ 5" \
    sql saved.db "SELECT group_concat(name, '|') FROM pragma_table_info('sheet')"

columns() {
    awk -v count="$1" -v rest="$2" 'BEGIN { for (row = 0; row < 3; row++) {
        for (i = 1; i <= count; i++) printf "%s%s%d", (i > 1 ? "," : ""), (row ? "" : "c"), i + row; print rest } }'
}
columns 2000 ,,, >widest.csv
step import widest.csv
prints 'the most columns, and empty ones after them' 4003 sql saved.db 'SELECT sum(c2000) FROM sheet'
columns 2001 '' >too_wide.csv
fails_with 'too many columns' 'line 1: it has more than 2,000 columns' demo too_wide.csv
{ printf 'a,b\n1,2\n3,' && head -c 70000000 /dev/zero | tr '\0' x; } >long_line.csv
fails_with 'too long a line' 'line 3 is longer than 64 MB' demo long_line.csv
{ printf 'a,b\n1,2\n3,"' && tail -c 70000000 long_line.csv | fold -b -w 1000000 && echo '"'; } >long_cell.csv
fails_with 'too long a cell' 'the row at line 3 is longer than 64 MB' demo long_cell.csv
rm long_line.csv long_cell.csv

# More values than are counted in one slice, of every type and sign, and with ties.
extension=$(dirname "$(readlink "$library")")/demo
step sql values.db "CREATE TABLE t AS SELECT CASE value % 7 WHEN 0 THEN value / 9 WHEN 1 THEN value / 9 * 1.0
    WHEN 2 THEN '' || value / 9 WHEN 3 THEN -value / 8.0 WHEN 4 THEN CAST(value / 9 AS BLOB) WHEN 5 THEN 'a' END AS x
    FROM generate_series(1, 1300000)"
step sql values.db "CREATE TEMP TABLE sorted AS SELECT x + 0.0 AS x FROM t WHERE x < 'a' ORDER BY 1;
    SELECT (SELECT count(DISTINCT x) FROM t), (SELECT x FROM sorted WHERE rowid = (n + 99) / 100),
    (SELECT x FROM sorted WHERE rowid = (95 * n + 99) / 100) FROM (SELECT count(*) AS n FROM sorted)"
prints "the exact answers are SQL's" "$output" sql -cmd ".load $extension" values.db \
    'SELECT exact_distinct(x), exact_quantile(x, 1), exact_quantile(x, 95) FROM t'
finish
