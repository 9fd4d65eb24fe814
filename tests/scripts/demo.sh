#!/bin/sh
# `make demo`, on its own data and on texts as people save them.
. tests/support/checks.sh
. tests/support/demo.sh

# The number of words, the exact and the estimated count, and the leader with its three counts.
answers() {
    demo "$1" | awk '/^A text of/ { printf "%s", $4 }
                     /count\(DISTINCT\)/ { printf " %s", $6 }
                     /HyperLogLog/ { printf " %s", $2 }
                     at_leader { print "", $1, $2, $3, $4; at_leader = 0 }
                     /^The most frequent/ { at_leader = 1 }'
}

step demo
printf '%s\n' "$output" >web_log
prints 'the web log has its ten lines of answers' 10 grep -cE ' ms +[0-9]|exact +Count-Min|^ +answer' web_log

# The views are exact, the visitors within three standard errors, and p95 within a bucket's width.
right_countries() {
    tr -d , <web_log | awk '/^[A-Z][A-Z] / && $2 == $3 && ($5 / $4 - 1) ^ 2 < 0.0183 ^ 2 &&
                            ($7 / $6 - 1) ^ 2 < (1 / 128) ^ 2 { print $1 }' | sort | xargs
}
prints 'the rollup agrees with the exact dashboard' 'BR DE FR IN JP US' right_countries

right_pages() {
    tr -d , <web_log | awk '/^\/page/ && ($3 / $2 - 1) ^ 2 < 0.0183 ^ 2 { right++ } END { print right }'
}
prints 'the rollup has the five top pages' 5 right_pages

printf 'Café au lait,\n"café" noir.\n\nCAFé 42 lait\n' >plain.txt
awk '{ printf "%s\r\n", $0 }' plain.txt >windows.txt
tr '\n' '\r' <plain.txt >old_mac.txt
{ printf '\357\273\277' && cat windows.txt; } >'with mark.txt'
{ printf '\377\376' && iconv -f UTF-8 -t UTF-16LE windows.txt; } >utf16le.txt
{ printf '\376\377' && iconv -f UTF-8 -t UTF-16BE plain.txt; } >utf16be.txt
for file in ./*.txt; do
    prints "the words of $file" '8 5 5 café 3 3 3' answers "$file"
done

printf '你好，世界。「你好」、你好！ مرحبا، नमस्ते। 你好\n' >scripts
prints 'punctuation of other scripts' '7 4 4 你好 4 4 4' answers scripts
step demo scripts
prints 'it says what a word is' 1 grep -c '^A word is' <<END
$output
END

seq 5000 >flat
step demo flat
prints 'any five of equals are right' 1 grep -c 'top-k  *5 of 5' <<END
$output
END

printf 'caf\351\n' >latin1
printf 'a\000b\000' >unmarked_utf16
printf ' ... \n' >wordless
fails_with 'a code page' 'convert it first' demo latin1
fails_with 'UTF-16 with no mark' 'is not UTF-8 text' demo unmarked_utf16
fails_with 'no words' 'has no words' demo wordless
fails_with 'no file' 'cannot read the file absent' demo absent
fails_with 'a folder' 'cannot read the file build' demo build
finish
