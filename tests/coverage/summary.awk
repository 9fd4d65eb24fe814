# Reads `gcov --stdout`, lists the lines of ext/ that never ran, and fails if under `least` percent
# did. A header appears once for each file that includes it, and its lines count once.

BEGIN { FS = ":" }

$3 == "Source" { file = $4 }

file ~ /^ext\// && $1 ~ /[0-9#]/ && $2 + 0 > 0 {
    line = file ":" ($2 + 0)
    if (!(line in ran))
        lines[++total] = line
    ran[line] += $1 ~ /[0-9]/
}

END {
    for (i = 1; i <= total; i++) {
        if (ran[lines[i]])
            covered++
        else
            print "not run: " lines[i]
    }
    percent = total ? 100 * covered / total : 0
    printf "%d of %d lines ran: %.1f%%, and at least %d%% must\n", covered, total, percent, least
    exit percent < least
}
