#!/bin/sh
# `make install` and `make uninstall`, for the sqlite3 shell.
# shellcheck source=tests/install/support.sh
. tests/install/support.sh

step make -C source install PREFIX="$PWD/my prefix"
printed_line=$(printf '%s\n' "$output" | sed -n 's/^In the sqlite3 shell: *//p')
main_job 'the printed .load line' "$SQLITE3" -init /dev/null -cmd "$printed_line"

cp "my prefix/lib/sqlite3/sketch.so" other-name.2.so
main_job 'a renamed copy' "$SQLITE3" -init /dev/null -cmd '.load ./other-name.2.so'

touch "my prefix/lib/sqlite3/neighbour.so"
step make -C source uninstall PREFIX="$PWD/my prefix"
prints 'uninstall removes its own file only' 'my prefix/lib/sqlite3/neighbour.so' \
    find "my prefix" -type f

# shellcheck disable=SC2088 # the tilde is for make to expand
step env HOME="$PWD/home" make -C source install PREFIX='~/.local'
prints 'a tilde in PREFIX' home/.local/lib/sqlite3/sketch.so find home -type f

step git clone "file://$PWD/source" clone
step make -C clone install DESTDIR="$PWD/stage"
prints 'DESTDIR gets one file' stage/usr/local/lib/sqlite3/sketch.so find stage -type f
documented=$(example install.md sh | sed -n "s/.*'\.load \([^']*\)'.*/\1/p")
main_job 'the documented .load line' "$SQLITE3" -init /dev/null -cmd ".load '$PWD/stage$documented'"
step make -C clone uninstall DESTDIR="$PWD/stage"
prints 'uninstall empties DESTDIR' '' find stage/usr/local/lib -mindepth 1

# MinGW gets SQLite's headers alone, without Linux's beside them.
mkdir headers
echo '#include <sqlite3ext.h>' | cc -M -x c - | tr ' ' '\n' | grep '/sqlite3.*\.h$' |
    xargs -I{} cp {} headers
step make -C clone install BUILD=build/mingw CC=x86_64-w64-mingw32-gcc CPPFLAGS=-I../headers \
    PREFIX="$PWD/windows"
x86_64-w64-mingw32-objdump -p windows/lib/sqlite3/sketch.dll >dll.txt
prints 'the DLL exports its entry points' "$(printf 'sqlite3_extension_init\nsqlite3_sketch_init')" \
    sed -n '/Name Pointer\] Table/,/^$/s/.*[0-9]\] .*\(sqlite3_.*\)/\1/p' dll.txt
prints 'the DLL needs only what Windows has' "$(printf 'KERNEL32.dll\nmsvcrt.dll')" \
    sed -n 's/.*DLL Name: //p' dll.txt

finish
