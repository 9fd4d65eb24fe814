#!/bin/sh
# `make demo` on columns of dates and of amounts, and on files that show late how to read them.
. tests/support/checks.sh
. tests/support/demo.sh

cat >dates.csv <<'END'
german;american;named;short;japanese;mail;mixed
25.12.2025;12/25/2025 2:30 PM;25 Dec 2025;12/25/99;2025/12/25;Thu, 25 Dec 2025 14:30:00 +0100;2025-12-25
1.2.2024;2/1/2024 12:05 AM;February 1st, 2024;2/1/24;2024/2/1;01/Feb/2024:00:05:09 GMT;29.02.2024
END
prints 'spellings of dates' \
    '2025-12-25|2025-12-25 14:30|2025-12-25|1999-12-25|2025-12-25|2025-12-25 14:30:00+01:00|2025-12-25
2024-02-01|2024-02-01 00:05|2024-02-01|2024-02-01|2024-02-01|2024-02-01 00:05:09Z|2024-02-29' rows_of dates.csv
noted 'dates are mentioned' "\"german\" is read as dates: 1.2.2024 is '2024-02-01'"

cat >doubts.csv <<'END'
open,shown,both,version,stray
01/02/2025,12/25/2025,25/12/2025,1.13.10,13.01.2025
03/04/2025,01/02/2025,12/25/2025,1.14.10,29.02.2025
03/04/2025,01/02/2025,12/25/2025,1.14.10,14.01.2025
END
prints 'dates in doubt' '01/02/2025|2025-12-25|25/12/2025|1.13.10|2025-01-13
03/04/2025|2025-01-02|12/25/2025|1.14.10|29.02.2025
03/04/2025|2025-01-02|12/25/2025|1.14.10|2025-01-14' rows_of doubts.csv
noted 'the setting is named' 'in 01/02/2025 at line 2. Add DATES=dmy or DATES=mdy.'
noted 'both orders' 'such as 25/12/2025 at line 2 and 12/25/2025 at line 3'
noted 'a day that never was' 'has text among its dates, first 29.02.2025 at line 3'
step import doubts.csv DATES=dmy
prints 'the setting decides only what is open' '2025-02-01|2025-12-25' sql saved.db 'SELECT open, shown FROM sheet LIMIT 1'
fails_with 'no such order' 'DATES is dmy' env DATES=myd sh sql/demo/run.sh "$library" doubts.csv

cat >units.csv <<'END'
time;price;euro;share;two;bare;long;open
120 ms;$5;1.234,50 €;12%;120 ms;$5;45m;1.234 kg
n/a;-$1,234.50;7,25 €;0.5%;2 s;6;1h 30m;2.500 kg
85ms;($2);3 €;-3%;80 ms;$7;10m;3 kg
END
# shellcheck disable=SC2016
prints amounts '120|5|1234.5|12|120 ms|$5|45m|1.234 kg
|-1234.5|7.25|0.5|2 s|6|1h 30m|2.500 kg
85|-2|3|-3|80 ms|$7|10m|3 kg' rows_of units.csv
noted 'a unit is mentioned' '"time" is read as numbers in ms'
noted 'a word among amounts' 'first n/a at line 3'
noted 'two units' '"two" stays text: it has 120 ms at line 2, but 2 s at line 3'
noted 'an amount with no unit' '"bare" stays text'
noted 'thousands or decimals' '1.234 kg at line 2 may have thousands or decimals. Add DECIMAL='
prints 'amounts as they are' "$(tail -n 3 units.csv | tr ';' '|')" rows_of units.csv UNITS=text
prints 'dates as they are' "$(tail -n 2 dates.csv | tr ';' '|')" rows_of dates.csv DATES=text

# The order of day and month shows late, and so does the last column. Some rows are spelled oddly.
step sql truth.db "CREATE TABLE truth AS SELECT value AS id,
    date('2024-01-01', (max(value / 60, value - 1000)) || ' days') AS day, value * 37.25 + 0.125 AS amount,
    CASE value % 100 WHEN 1 THEN '007' WHEN 2 THEN 'a \"b\", c;' WHEN 3 THEN 'two' || char(10) || 'lines'
                     WHEN 4 THEN 12 WHEN 5 THEN NULL ELSE 'u' || value END AS word,
    iif(value > 700, value, NULL) AS late FROM generate_series(1, 1500)"
thousands="printf('%,d', amount) || substr(printf('%.3f', amount), -4)"
sql -csv -header truth.db "SELECT id, strftime('%m/%d/%Y', day) AS day, '\$' || $thousands AS amount, word,
    late || ' ms' AS late FROM truth" >american.csv
sql -csv -header -separator ';' truth.db "SELECT id, strftime('%d.%m.%Y', day) AS day,
    replace(replace(replace($thousands, ',', '_'), '.', ','), '_', '.') AS amount, word, late FROM truth" >german.csv
sql -csv -header truth.db "SELECT id, (strftime('%d', day) + 0) || ' ' ||
    substr('JanFebMarAprMayJunJulAugSepOctNovDec', 3 * strftime('%m', day) - 2, 3) || strftime(' %Y', day) AS day,
    amount, word, late FROM truth" | awk 'NR == 1 { header = $0 } /^1200,/ { print header; print ",,,," } 1' >named.csv
sql -csv -header truth.db "SELECT id, strftime('%m/%d/', day) || substr(day, 3, 2) AS day, amount, word, late
    FROM truth" | sed '/"/!s/,/ , /g' >padded.csv
sql -quote truth.db 'SELECT rowid, * FROM truth' >wanted
for file in american.csv german.csv named.csv padded.csv; do
    step import $file
    sql -quote saved.db 'SELECT rowid, * FROM sheet' >saved
    succeeds "each row of $file, in order" cmp wanted saved
done

awk 'BEGIN { print "day,time"; for (i = 0; i < 900; i++) print "25/12/2025,5 ms"; print "12/25/2025,2 s" }' >late.csv
step import late.csv
prints 'the last row can keep a column text' '25/12/2025|5 ms' sql saved.db 'SELECT * FROM sheet LIMIT 1'
noted 'and is named' '2 s at line 902'
finish
