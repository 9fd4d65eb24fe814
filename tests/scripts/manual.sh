#!/bin/sh
# The docs name only functions that exist, and each of their links leads somewhere.
. tests/support/checks.sh

root=$(cd tests && cd -P .. && pwd)
pages=$(cd "$root" && echo README.md docs/*.md docs/*/*.md)

"$SQLITE3" -init /dev/null :memory: '.load build/sketch' \
    'SELECT name FROM pragma_function_list UNION SELECT name FROM pragma_module_list' >known

# Other systems' functions, and names in our own C and JSON.
printf '%s\n' approx_top_k hll_add_agg hll_cardinality hll_hash_any hll_hash_bigint hll_hash_bytea \
    hll_hash_integer hll_hash_smallint hll_hash_text hll_sketch_agg hll_sketch_estimate hll_union \
    hll_union_agg cs_sql >>known

unknown_functions() {
    cat "$@" | grep -oE '[A-Za-z0-9_]+' |
        grep -E '^(approx|sketch|hll|cms|cs|topk|quantile|bf|cf|mf|rf|qf|cbf)_[a-z_]*[a-z]$' |
        sort -u | grep -vxFf known
    true
}

# As GitHub makes them from headings.
anchors_of() {
    sed -n 's/^#\{1,\} //p' "$1" | tr -d '`?,:.;()' | tr -d "'" | tr 'A-Z ' 'a-z-'
}

broken_links() {
    grep -o '](\([^)]*\))' "$1" | sed 's/^](//; s/)$//' | grep -v '^https:' | while IFS='#' read -r file anchor; do
        [ -n "$file" ] && target=$(dirname "$1")/$file || target=$1
        [ -e "$target" ] && { [ -z "$anchor" ] || anchors_of "$target" | grep -qxF -- "$anchor"; } ||
            echo "$file#$anchor"
    done
}

for page in $pages; do
    prints "the functions in $page" '' unknown_functions "$root/$page"
    prints "the links in $page" '' broken_links "$root/$page"
done

# shellcheck disable=SC2016
printf '# A title\n`hll_compact`, `sketch_compact`, [a](#a-title), [b](#absent), [c](absent.md)\n' >wrong.md
prints 'a function that does not exist is noticed' sketch_compact unknown_functions wrong.md
prints 'so are broken links' '#absent
absent.md#' broken_links wrong.md
finish
