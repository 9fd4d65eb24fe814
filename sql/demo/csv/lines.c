#include "lines.h"

#include "base/utf8.h"
#include "scan.h"

enum { CHUNK_SIZE = 1 << 16, LONGEST_CHARACTER = 4 };

#define DOS_END_OF_FILE "\x1A"

// A CR alone ends a line, as on old Macs. CRs before an LF belong to it: Windows writes one, and a
// careless program there writes two.
static bool append_with_unix_ends(struct lines *lines, struct bytes chunk, struct call *call) {
    while (chunk.size) {
        if (skip_any(&chunk, "\r")) {
            lines->held_returns += lines->held_returns < CHUNK_SIZE;
            continue;
        }
        for (; lines->held_returns; lines->held_returns--) {
            if (chunk.data[0] != '\n')
                buffer_append_text(&lines->window, "\n", call);
        }
        const uint8_t *end = memchr(chunk.data, '\r', chunk.size);
        struct bytes stretch = take(&chunk, end ? (size_t)(end - chunk.data) : chunk.size);
        buffer_append(&lines->window, stretch.data, stretch.size, call);
    }
    return call->status == STATUS_OK;
}

// Drops the lines that have been read, and adds the next chunk of the file.
static bool slide_window(struct lines *lines, struct call *call) {
    struct buffer *window = &lines->window;
    if (lines->next) {
        window->size -= lines->next;
        memmove(window->data, window->data + lines->next, window->size);
        lines->next = 0;
    }
    uint8_t chunk[CHUNK_SIZE];
    size_t size = fread(chunk, 1, sizeof chunk, lines->file);
    if (ferror(lines->file))
        return fail(call, "the file cannot be read beyond line %" PRId64, lines->number);
    lines->is_at_end = size < sizeof chunk;
    return append_with_unix_ends(lines, (struct bytes){chunk, size}, call);
}

bool read_line(struct lines *lines, struct bytes *line, struct call *call) {
    size_t size = 0; // that is known to have no line end
    const uint8_t *end = NULL;
    for (;;) {
        size_t unread = lines->window.size - lines->next;
        if (unread > size)
            end = memchr(lines->window.data + lines->next + size, '\n', unread - size);
        size = end ? (size_t)(end - lines->window.data) - lines->next : unread;
        if (size > LONGEST_ROW)
            return fail(call, "line %" PRId64 " is longer than %d MB", lines->number + 1,
                        LONGEST_ROW_MB);
        if (end || lines->is_at_end)
            break;
        if (!slide_window(lines, call))
            return false;
    }
    if (!end && size == 0)
        return false;
    *line = (struct bytes){lines->window.data + lines->next, size};
    while (drop_ending(line, DOS_END_OF_FILE))
        continue;
    lines->next += size + (end != NULL);
    lines->bytes_read += (int64_t)size;
    lines->number++;
    return true;
}

void rewind_lines(struct lines *lines) {
    rewind(lines->file);
    *lines = (struct lines){.file = lines->file, .window = lines->window};
    lines->window.size = 0;
}

// Eight bytes from 1 to 127. Taking 1 from a zero byte sets its high bit.
static bool is_ascii_word(uint64_t word) {
    const uint64_t ones = 0x0101010101010101;
    return ((word | (word - ones)) & 0x80 * ones) == 0;
}

// Stops where a character may be cut off, unless the file ends there.
static bool skip_characters(struct bytes *text, bool is_at_end) {
    while (text->size >= (is_at_end ? 1 : LONGEST_CHARACTER)) {
        bool has_ascii_word = text->size >= 8 && is_ascii_word(load64(text->data));
        size_t size = has_ascii_word ? 8 : utf8_character_size(*text);
        if (size == 0 || text->data[0] == '\0')
            return false;
        take(text, size);
    }
    return true;
}

bool is_utf8_text(FILE *file) {
    uint8_t chunk[CHUNK_SIZE];
    struct bytes rest = {chunk, 0};
    for (bool is_at_end = false; !is_at_end;) {
        memmove(chunk, rest.data, rest.size);
        size_t size = rest.size + fread(chunk + rest.size, 1, sizeof chunk - rest.size, file);
        is_at_end = size < sizeof chunk;
        rest = (struct bytes){chunk, size};
        if (!skip_characters(&rest, is_at_end))
            return false;
    }
    return !ferror(file);
}
