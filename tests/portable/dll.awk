# Reads `objdump -p sketch.dll`. The DLL must export the entry points and nothing else, and must
# need no library but those that come with Windows.

$1 == "DLL" && $2 == "Name:" && tolower($3) !~ /^(kernel32|msvcrt|api-ms-win-crt-.*)\.dll$/ {
    foreign = foreign " " $3
}

/^\[Ordinal\/Name Pointer\] Table/ {
    while (getline > 0 && NF)
        exports = exports " " $NF
}

END {
    if (foreign != "" || exports != " sqlite3_extension_init sqlite3_sketch_init") {
        printf "FAIL sketch.dll\n  exports:%s\n    needs:%s\n", exports, foreign
        exit 1
    }
    print "ok   sketch.dll (compiled, not run)"
}
