#include "sqlite/keys/variants.h"

struct variant_search {
    struct variant_seeker seeker;
    struct bytes text;
    struct buffer sought; // as long as the text, and one byte more
    struct bytes found;   // with no `data` after the last text
    bool may_exist;
    struct call *call;
};

static uint8_t upper_case(uint8_t letter) {
    return letter >= 'a' && letter <= 'z' ? (uint8_t)(letter - 'a' + 'A') : letter;
}

static bool is_all_ascii(struct bytes text) {
    for (size_t at = 0; at < text.size; at++) {
        if (text.data[at] & 0x80)
            return false;
    }
    return true;
}

// Beyond ASCII, the bytes of UTF-8 are not in the order of a UTF-16 database, and so that counts as
// a variant. False if the search is over.
static bool seek_to_sought(struct variant_search *search, size_t size) {
    sqlite3_stmt *statement = search->seeker.key;
    struct item sought = {ITEM_TEXT, .bytes = {search->sought.data, size}}, key;
    sqlite3_reset(statement);
    if (!bind_item(statement, search->seeker.parameter, &sought, search->call) ||
        !next_row(statement, search->call) || !read_column(statement, 0, &key, search->call) ||
        key.type != ITEM_TEXT)
        return false;
    search->found = key.bytes;
    bool is_utf8 = sqlite3_column_int(statement, 1);
    search->may_exist = !is_utf8 && !(is_all_ascii(key.bytes) && is_all_ascii(search->text));
    return !search->may_exist;
}

// How many bytes at the start of the key that was found are the text's, but for their case.
static size_t count_shared_letters(const struct variant_search *search) {
    size_t limit = (size_t)smaller(search->text.size, search->found.size), count = 0;
    while (count < limit &&
           lower_case(search->text.data[count]) == lower_case(search->found.data[count]))
        count++;
    return count;
}

static void spell_rest_in_upper_case(struct variant_search *search, size_t start) {
    for (size_t at = start; at < search->text.size; at++)
        search->sought.data[at] = upper_case(search->text.data[at]);
}

// The least spelling above the key keeps as much of the key's start as it can, has a greater byte
// next, and then only capitals. False if there is none.
static bool choose_next_spelling(struct variant_search *search, size_t shared) {
    for (size_t kept = (size_t)smaller(shared + 1, search->text.size); kept-- > 0;) {
        int passed = kept < search->found.size ? search->found.data[kept] : -1;
        uint8_t letter = search->text.data[kept];
        if (lower_case(letter) <= passed)
            continue;
        memcpy(search->sought.data, search->found.data, kept);
        spell_rest_in_upper_case(search, kept);
        if (upper_case(letter) <= passed)
            search->sought.data[kept] = lower_case(letter);
        return true;
    }
    return false;
}

static void search_other_cases(struct variant_search *search) {
    struct bytes text = search->text;
    spell_rest_in_upper_case(search, 0);
    while (seek_to_sought(search, text.size)) {
        size_t shared = count_shared_letters(search);
        search->may_exist = shared == text.size && search->found.size == text.size &&
                            !bytes_equal(search->found, text);
        if (search->may_exist || !choose_next_spelling(search, shared))
            return;
    }
}

// If any key is the text with spaces after it, the first key from "text " on has only spaces or
// control characters there.
static void search_longer_texts(struct variant_search *search) {
    struct bytes text = search->text;
    memcpy(search->sought.data, text.data, text.size);
    search->sought.data[text.size] = ' ';
    if (!seek_to_sought(search, text.size + 1) || count_shared_letters(search) < text.size)
        return;
    size_t end = text.size;
    while (end < search->found.size && search->found.data[end] == ' ')
        end++;
    bool ends_there = end == search->found.size || search->found.data[end] < ' ';
    search->may_exist = end > text.size && ends_there;
}

static bool has_letters(struct bytes text) {
    for (size_t at = 0; at < text.size; at++) {
        if (upper_case(text.data[at]) != lower_case(text.data[at]))
            return true;
    }
    return false;
}

bool seek_variants(struct variant_seeker seeker, struct bytes text, bool *may_exist,
                   struct call *call) {
    struct variant_search search = {seeker, text, .call = call};
    search.may_exist = text.size && text.data[text.size - 1] == ' ';
    if (!search.may_exist && buffer_extend(&search.sought, (uint64_t)text.size + 1, call)) {
        search_longer_texts(&search);
        if (!search.may_exist && !seeker.ignores_case && has_letters(text))
            search_other_cases(&search);
    }
    sqlite3_reset(seeker.key);
    sqlite3_bind_null(seeker.key, seeker.parameter);
    buffer_free(&search.sought, call);
    *may_exist = search.may_exist;
    return call->status == STATUS_OK;
}
