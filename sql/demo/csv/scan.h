// Takes pieces off the front of a text. A piece that is not there leaves the text as it was.
#ifndef DEMO_SCAN_H
#define DEMO_SCAN_H

#include "base/number.h"

#define NO_BREAK_SPACE "\xC2\xA0"
#define NARROW_SPACE "\xE2\x80\xAF"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static inline struct bytes take(struct bytes *text, size_t size) {
    struct bytes taken = {text->data, size};
    text->data += size;
    text->size -= size;
    return taken;
}

static inline uint8_t lower_case(uint8_t byte) {
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte - 'A' + 'a') : byte;
}

static inline bool is_letter(uint8_t byte) {
    return lower_case(byte) >= 'a' && lower_case(byte) <= 'z';
}

static inline bool is_among(uint8_t byte, const char *bytes) {
    while (*bytes && (uint8_t)*bytes != byte)
        bytes++;
    return *bytes != '\0';
}

static inline bool starts_with_any(struct bytes text, const char *bytes) {
    return text.size && is_among(text.data[0], bytes);
}

static inline bool skip_any(struct bytes *text, const char *bytes) {
    return starts_with_any(*text, bytes) && take(text, 1).size;
}

static inline bool skip_text(struct bytes *text, const char *start) {
    size_t size = strlen(start);
    return text->size >= size && memcmp(text->data, start, size) == 0 && take(text, size).size;
}

static inline bool drop_ending(struct bytes *text, const char *ending) {
    size_t size = strlen(ending);
    if (text->size < size || memcmp(text->data + text->size - size, ending, size) != 0)
        return false;
    text->size -= size;
    return true;
}

// Whether the text, in any letter case, is the start of a word that is in lower case.
static inline bool begins_word(struct bytes text, const char *word) {
    for (size_t at = 0; at < text.size; at++) {
        if (!word[at] || lower_case(text.data[at]) != (uint8_t)word[at])
            return false;
    }
    return true;
}

static inline bool is_word(struct bytes text, const char *word) {
    return text.size == strlen(word) && begins_word(text, word);
}

static inline bool skip_word(struct bytes *text, const char *word) {
    size_t size = strlen(word);
    return text->size >= size && begins_word((struct bytes){text->data, size}, word) &&
           take(text, size).size;
}

static inline struct bytes take_while(struct bytes *text, bool (*fits)(uint8_t)) {
    size_t size = 0;
    while (size < text->size && fits(text->data[size]))
        size++;
    return take(text, size);
}

static inline size_t skip_all(struct bytes *text, const char *bytes) {
    size_t count = 0;
    while (skip_any(text, bytes))
        count++;
    return count;
}

static inline bool has_digit(struct bytes text) {
    while (text.size && !is_digit(text.data[0]))
        take(&text, 1);
    return text.size > 0;
}

#endif
