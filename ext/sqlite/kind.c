#include "sqlite/kind.h"

#include <stdio.h>

const struct kind *kind_of(unsigned id) {
    static const struct kind *const kinds[] = {
        [KIND_HLL] = &hll_kind,   [KIND_CMS] = &cms_kind, [KIND_CS] = &cs_kind,
        [KIND_TOPK] = &topk_kind, [KIND_CF] = &cf_kind,   [KIND_BF] = &bf_kind,
    };
    return kinds[id];
}

// The function with the same verb for another kind, or else that kind's usual one.
static const char *counterpart(const char *function, const struct kind *kind) {
    const char *verb = strchr(function, '_');
    for (const struct function *other = kind->functions; verb && other->name; other++) {
        if (strcmp(other->name + strlen(kind->prefix), verb) == 0)
            return other->name;
    }
    return kind->query;
}

bool check_sketch(const struct item *item, const struct kind *kind, const char *subject,
                  const char *function, struct call *call) {
    if (item->type != ITEM_BLOB) {
        const char *type = item->type == ITEM_TEXT ? "text" : "number";
        if (!kind)
            return fail(call, "%s is the %s %s, not a sketch", subject, type,
                        quote_item(item).text);
        return fail(call, "%s is the %s %s, not %s; make one with %s_build", subject, type,
                    quote_item(item).text, kind->title, kind->prefix);
    }
    if (!header_check(item->bytes, subject, call))
        return false;
    const struct kind *found = kind_of(header_read(item->bytes).kind);
    return !kind || found == kind ||
           fail(call, "%s is %s, not %s; use %s", subject, found->title, kind->title,
                counterpart(function, found));
}

static bool looks_like_sketch(const struct item *item) {
    return item->type == ITEM_BLOB && header_has_magic(item->bytes);
}

bool allow_null_sketch(struct request *request, int index) {
    struct item item;
    if (!argument_item(request, index, &item))
        return false;
    if (item.type == ITEM_NULL)
        return true;
    const struct function *function = request_function(request);
    bool takes_only_sketches = strstr(function->name, "_merge") ||
                               strstr(function->name, "_inner_product") ||
                               strstr(function->name, "_intersection");
    struct item second;
    if (!takes_only_sketches && !looks_like_sketch(&item) && request->argc > 1 &&
        argument_item(request, 1, &second) && looks_like_sketch(&second))
        return fail(&request->call, "the arguments are swapped: the sketch must come first");
    char subject[24];
    snprintf(subject, sizeof subject, "argument %d", index + 1);
    return check_sketch(&item, function->kind, subject, function->name, &request->call);
}

bool argument_weighted_value(struct request *request, int index, bool weighted, struct item *value,
                             int64_t *weight) {
    struct item given, number;
    *weight = 1;
    if (!argument_item(request, index, value) ||
        (weighted && !argument_item(request, index + 1, &given)))
        return false;
    if (!weighted)
        return true;
    if (given.type == ITEM_NULL) {
        value->type = ITEM_NULL;
        return true;
    }
    bool is_whole = item_as_number(&given, &number) && item_as_integer(&number, weight);
    if (is_whole && *weight >= 0)
        return true;
    bool is_signed = request_function(request)->kind->has_signed_weights;
    if (is_whole && is_signed && *weight > INT64_MIN)
        return true;
    return fail(&request->call, "a weight must be a whole number from %s to 2^63 - 1, not %s%s",
                is_signed ? "-(2^63 - 1)" : "0", quote_item(&given).text,
                is_whole && !is_signed ? "; only a Count Sketch (cs_) takes negative weights" : "");
}
