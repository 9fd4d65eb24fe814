#!/bin/sh
# Each function and table that the library registers has a SQL test and an entry in the reference.
. tests/support/checks.sh

list='SELECT name FROM pragma_function_list UNION SELECT name FROM pragma_module_list'
"$SQLITE3" -init /dev/null :memory: "$list" >built_in
"$SQLITE3" -init /dev/null :memory: '.load build/sketch' "$list" | grep -vxFf built_in >registered
"$SQLITE3" -init /dev/null :memory: '.load build/sketch' 'SELECT name FROM pragma_module_list' >modules
succeeds 'the list has functions' grep -qx hll_count registered
succeeds 'the list has tables' grep -qx sketch_pin registered

sed 's/--.*//' tests/sql/*/*.sql >statements
grep -h '^| `' tests/../docs/reference.md tests/../docs/reference/*.md | cut -d '|' -f 2 >entries
while read -r name; do
    succeeds "$name has a SQL test" grep -qE "(^|[^a-z_])$name\(" statements
    if grep -qF "\`${name}_new(" entries && grep -qx "$name" modules; then
        succeeds "$name is in the guide to live tables" grep -q "^|.*\`$name\`" tests/../docs/live-tables.md
    else
        succeeds "$name is in the reference" grep -qF "\`$name(" entries
    fi
done <registered

for name in $(grep -o '`[a-z][a-z_]*(' entries | tr -d '`(' | sort -u); do
    succeeds "$name in the reference is registered" grep -qx "$name" registered
done
finish
