// A libFuzzer target for what $FUZZ_SUBJECT names: a subject of promises.c, the shadow tables of a
// live table, the pieces of a large one, the SELECT of a rollup, the pages that a profile reads,
// or a CSV file for the demo.
// It starts from sound inputs, which it writes to the folder corpus/$FUZZ_SUBJECT.
#include "csv.h"
#include "heap.h"
#include "history.h"
#include "pieces.h"
#include "probe.h"
#include "selects.h"
#include "twin.h"
#include "vandal.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_ORIGINALS = 16, KIND_BYTES = 5 };

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

static const char *subject;
static struct prober *prober;
static sqlite3 *damageable;
static struct bytes originals[MOST_ORIGINALS];
static size_t original_count;

static void give_up(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    exit(EXIT_FAILURE);
}

static void write_seed(const char *name, struct bytes bytes) {
    char path[100];
    snprintf(path, sizeof path, "corpus/%s/%s", subject, name);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes.data, 1, bytes.size, file) != bytes.size || fclose(file) != 0)
        give_up("cannot write to the corpus");
}

static void write_text_seeds(const char *const *texts) {
    for (int index = 0; texts[index]; index++)
        write_seed(format_sql("%d", index).text, bytes_of(texts[index]));
}

static void write_live_seeds(void) {
    for (size_t kind = 0; live_kinds[kind].name; kind++) {
        for (int target = 0; target < TARGET_COUNT; target++) {
            struct bytes input = sound_input(kind, (enum target)target);
            write_seed(format_sql("%s-%d", live_kinds[kind].name, target).text, input);
            free_bytes(input);
        }
    }
}

static void write_piece_seeds(void) {
    for (size_t kind = 0; kind < LARGE_KIND_COUNT; kind++) {
        for (size_t choice = 0; choice < PIECE_CHOICES; choice++) {
            struct bytes input = sound_piece_input(kind, choice);
            write_seed(format_sql("%zu-%zu", kind, choice).text, input);
            free_bytes(input);
        }
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc, (void)argv;
    heap_install();
    sqlite3 *db = open_database();
    prober = prober_open(db);
    subject = getenv("FUZZ_SUBJECT");
    if (subject && strcmp(subject, "live") == 0) {
        write_live_seeds();
        return 0;
    }
    if (subject && strcmp(subject, "pieces") == 0) {
        write_piece_seeds();
        return 0;
    }
    if (subject && strcmp(subject, "rollup") == 0) {
        write_text_seeds(sound_selects);
        return 0;
    }
    if (subject && strcmp(subject, "csv") == 0) {
        write_text_seeds(sound_csv_files);
        return 0;
    }
    if (subject && strcmp(subject, "pages") == 0) {
        write_seed("sound", open_damageable(&damageable));
        return 0;
    }
    for (const struct form *form = forms; subject && form->subject; form++) {
        if (strcmp(form->subject, subject) != 0)
            continue;
        if (original_count == MOST_ORIGINALS)
            give_up("the subject has more forms than MOST_ORIGINALS");
        originals[original_count] = form_bytes(db, form);
        write_seed(form->name, originals[original_count++]);
    }
    if (!original_count)
        give_up("FUZZ_SUBJECT must be one of the subjects in fuzz.mk");
    return 0;
}

// The size that a reader's error asks for, or 0.
static size_t size_asked_for(const char *message) {
    bool is_about_size = strstr(message, "truncated:") || strstr(message, "too long:");
    return is_about_size ? strtoul(strrchr(message, ' '), NULL, 10) : 0;
}

// A changed header nearly always states another size, and would get no further than that check.
// So most inputs are given the size that they state.
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    if (damageable && size >= SMALL_PAGE) { // one page changes, and the others stay in place
        LLVMFuzzerMutate(data + seed % (size / SMALL_PAGE) * SMALL_PAGE, SMALL_PAGE, SMALL_PAGE);
        return size;
    }
    size = LLVMFuzzerMutate(data, size, room);
    if (!is_kind(subject) || size < KIND_BYTES || seed % 8 == 0)
        return size;
    memcpy(data, originals[0].data, KIND_BYTES);
    size_t wanted = size_asked_for(verdict_on(prober, (struct bytes){data, size}).text);
    if (wanted == 0 || wanted > room)
        return size;
    if (wanted > size)
        memset(data + size, 0, wanted - size);
    return wanted;
}

static size_t common_prefix(struct bytes a, struct bytes b) {
    size_t length = 0;
    while (length < a.size && length < b.size && a.data[length] == b.data[length])
        length++;
    return length;
}

// The form with the most of its header in common is the likeliest to merge with the input.
static struct bytes nearest_original(struct bytes input) {
    struct bytes nearest = originals[0];
    for (size_t i = 1; i < original_count; i++) {
        if (common_prefix(originals[i], input) > common_prefix(nearest, input))
            nearest = originals[i];
    }
    return nearest;
}

static bool keeps_promises(struct bytes input) {
    struct specimen specimen = {input, nearest_original(input), subject, NULL};
    int code;
    struct outcome method;
    if (original_count)
        return probe(prober, &specimen, OWN_READERS);
    if (damageable)
        return check_with_pages(damageable, input, &method);
    if (strcmp(subject, "rollup") == 0)
        return check_rollup_of(input);
    if (strcmp(subject, "pieces") == 0)
        return survives_forged_piece(input);
    if (strcmp(subject, "csv") == 0)
        return survives_csv(input);
    return vandalise(input, &code);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!keeps_promises((struct bytes){data, size}))
        abort();
    return 0;
}
