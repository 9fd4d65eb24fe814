#!/bin/sh
# `make demo` on a table: each way of saving it gives the clean file's result, or names the cause.
. tests/support/checks.sh
. tests/support/demo.sh

# The cells of the two tables, with no frames, notes or times.
figures() {
    demo "$1" 2>/dev/null | sed -n 's/ *│ */|/gp'
}

# usage: says TEXT FILE
says() {
    demo "$2" 2>&1 | grep -qF -- "$1"
}

cat >clean.csv <<'END'
id,customer,zip,amount,note
1,Zoë,01234,1234.5,"first, and best"
2,O'Neil,01234,19.99,
3,Zoë,1234,250,"said ""thanks"""
4,Zoë,01234,-3.25,"two
lines"
END
clean="|column|types|nulls|min|max|most frequent|
|id|integer|0|1|4||
|customer|text|0|O'Neil|Zoë|Zoë 75%|
|zip|text 75%, integer 25%|0|1234|01234|01234 75%|
|amount|real 75%, integer 25%|0|-3.25|1234.5||
|note|text|1|first, and best|two lines||
|column|distinct|exact|error|median|exact|95th percentile|exact|
|id|4|4|+0.00%|2|2|4|4|
|customer|2|2|+0.00%|||||
|zip|2|2|+0.00%|1234|1234|1234|1234|
|amount|4|4|+0.00%|19.99|19.99|1234.5|1234.5|
|note|3|3|+0.00%|||||"

without_shapes() {
    figures "$1" | sed '1,6s/[^|]*|$//'
}

mkdir same
cp clean.csv same/CAPITALS.CSV
sed "s/\$/$(printf '\r')/" clean.csv >same/windows.csv
tr '\n' '\r' <clean.csv >same/old_mac.csv
printf %s "$(cat clean.csv)" >same/no_last_line_end.csv
{ printf '\357\273\277' && cat same/windows.csv; } >'same/with mark.csv'
sed "s/,\([^ ]\)/$(printf '\t')\1/g; s/,\$//" same/windows.csv >same/tabs.tsv
{ printf '\377\376' && iconv -f UTF-8 -t UTF-16LE same/tabs.tsv; } >same/utf16.csv
iconv -f UTF-8 -t UTF-16BE clean.csv >same/unmarked_utf16.csv
iconv -f UTF-8 -t WINDOWS-1252 same/windows.csv >same/code_page.csv
sed 's/,\([^ ]\)/;\1/g; s/,$/;/; s/\./,/; s/1234,5/1.234,50/' clean.csv >same/semicolons.csv
{ echo 'sep=;' && cat same/semicolons.csv; } >same/named_separator.csv
sed 's/1234\.5/"1,234.50"/; s/-3.25/(3.25)/; s/,250,/,2.5E+02,/' clean.csv >same/formatted.csv
sed '1s/,/, /g; 3s/,/ , /g' clean.csv >same/spaces.csv
awk 'NR < 5 { print ""; print ",,,," } { print } END { print ",,,," }' clean.csv >same/blank_rows.csv
{ printf 'Orders\nExported:,March,,,\n\n' && cat clean.csv; } >same/title.csv
sed '/"two/!s/$/,,/' clean.csv >same/trailing_cells.csv
awk 'NR == 1 { header = $0 } NR == 4 { print header } { print }' clean.csv >same/header_again.csv
for file in clean.csv same/*; do
    prints "$file" "$clean" without_shapes "$file"
done

succeeds 'a code page is mentioned' says 'read as Windows-1252' same/code_page.csv
succeeds 'a title is mentioned' says 'header is taken to be line 4' same/title.csv
printf 'item,n\na,1\nb,n/a\nTotal,1\n' >mixed.csv
succeeds 'totals are mentioned' says 'one of totals' mixed.csv
succeeds 'text among numbers is mentioned' says 'first n/a at line 3' mixed.csv
printf 'name\nМир\n' | iconv -f UTF-8 -t WINDOWS-1251 >cyrillic.csv
(export ENCODING=WINDOWS-1251 && says Мир cyrillic.csv)
record $? 'another code page'
printf ',a,A\n0,12345678901234567890,192.168.100.200\n1,12345678901234567891,x\n' >odd.csv
succeeds 'long identifiers stay apart' says '│ a        │ 2        │ 2' odd.csv
succeeds 'an address is no number' says 192.168.100.200 odd.csv
printf 'a\tb\n"so" he said\t1\n' >literal.tsv
succeeds 'quotes within tabs' says '"so" he said' literal.tsv

printf 'Betrag\n1,5\n2,25\n' >one_column.csv
succeeds 'one column of decimal commas' says '│ 1.5 │ 2.25 │' one_column.csv
printf 'ann,1\nbob,2\n' >no_names.csv
succeeds 'a doubtful header is mentioned' says 'add HEADER=0' no_names.csv
cp same/utf16.csv unicode.txt
(export SEPARATOR=tab SAVE=saved.db && says 'sheet: 4 rows' unicode.txt && says 'exists already' unicode.txt)
record $? 'a text with a separator, which is saved once'
prints 'the saved table' 1501.24 "$SQLITE3" -init /dev/null saved.db 'SELECT round(sum(amount), 2) FROM sheet'

printf 'a;b\nx;1.234\n' >ambiguous.csv
fails_with 'thousands or decimals' 'line 2: 1.234 may have thousands' demo ambiguous.csv
(export DECIMAL=, && says '│ 1234 ' ambiguous.csv)
record $? 'its cure'
printf '1,2\n3,4\n' >headless.csv
fails_with 'no header' 'HEADER=0' demo headless.csv
(export HEADER=0 && says 'sheet: 2 rows' headless.csv)
record $? 'its cure'
printf 'a,b\n1,2\n1,2\n3,4,5\n' >ragged.csv
printf 'a,b\n1,2\n1,2\n3,"open\n4,5\n' >unclosed.csv
printf 'a,b\n' >bare.csv
: >empty.csv
printf 'PK\003\004' >book.xlsx
cp clean.csv false.db
fails_with 'too many cells' 'line 4 has 3 cells' demo ragged.csv
fails_with 'an open quote' 'line 4: a quotation mark is never closed' demo unclosed.csv
fails_with 'only a header' 'no rows' demo bare.csv
fails_with 'nothing' 'is empty' demo empty.csv
fails_with 'a workbook' 'Save the sheet as CSV' demo book.xlsx
fails_with 'no database' 'not a SQLite database' demo false.db

printf 'day\n2026-03-01\n2025-12-31\nunknown\n2026-01-15\n' >dates.csv
step figures dates.csv
printf '%s\n' "$output" >report
succeeds 'dates' grep -qxF '|day|4|4|+0.00%|2026-01-15|2026-01-15|2026-03-01|2026-03-01|' report

# The tables have the names of the demo's own.
"$SQLITE3" -init /dev/null site.db 'CREATE TABLE profile AS SELECT value AS "a""b" FROM generate_series(1, 2e5);
    CREATE TABLE subject(x COLLATE NOCASE); INSERT INTO subject VALUES (char(97)), (char(65));
    CREATE TABLE "exact; --"(x)'
cp site.db before
step demo site.db
printf '%s\n' "$output" >report
prints 'each table' 'exact; --: 0 rows
profile: 200,000 rows
subject: 2 rows' grep ' rows$' report
succeeds 'progress on a large table' grep -q '^\.\.\. counting a"b exactly' report
succeeds 'exact figures' grep -q '│ 200,000 │.*│ 100000 *│.*│ 190000 *│$' report
succeeds 'both counts tell case apart' grep -q '│ x  *│ 2  *│ 2 ' report
succeeds 'the database is unchanged' cmp site.db before
finish
