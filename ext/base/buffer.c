#include "base/buffer.h"

#include "base/invariants.h"

enum { SMALLEST_GROWN_BUFFER = 256 }; // so that a short result is allocated only once

static uint8_t *extend_within(struct buffer *buffer, uint64_t size, uint64_t capacity,
                              struct call *call) {
    assert(buffer->size <= buffer->capacity && buffer->size + size <= capacity);
    if (!buffer->data || buffer->size + size > buffer->capacity) {
        uint8_t *data = reallocate(call, buffer->data, capacity);
        if (!data)
            return NULL;
        buffer->data = data;
        buffer->capacity = (size_t)capacity;
    }
    buffer->size += (size_t)size;
    return buffer->data + (buffer->size - (size_t)size);
}

uint8_t *buffer_grow_and_extend(struct buffer *buffer, uint64_t size, struct call *call) {
    uint64_t doubled = larger(SMALLEST_GROWN_BUFFER, 2 * (uint64_t)buffer->capacity);
    return extend_within(buffer, size, larger(buffer->size + size, doubled), call);
}

uint8_t *buffer_extend_blob(struct buffer *buffer, uint64_t size, struct call *call) {
    if (!check_blob_size(call, buffer->size + size))
        return NULL;
    uint8_t *added = extend_within(buffer, size, buffer->size + size, call);
    return added ? memset(added, 0, (size_t)size) : NULL;
}

bool buffer_append(struct buffer *buffer, const void *data, size_t size, struct call *call) {
    uint8_t *added = call->status == STATUS_OK ? buffer_extend(buffer, size, call) : NULL;
    if (added && size)
        memcpy(added, data, size);
    return added != NULL;
}

void buffer_free(struct buffer *buffer, struct call *call) {
    deallocate(call, buffer->data);
    *buffer = (struct buffer){0};
}
