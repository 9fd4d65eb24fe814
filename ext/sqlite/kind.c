#include "sqlite/kind.h"

#include "base/encoded.h"
#include "base/invariants.h"

#include <stdio.h>

// NULL for a number that no kind has.
static const struct kind *kind_with_id(const struct kind_list *catalog, unsigned id) {
    for (size_t index = 0; index < catalog->count; index++) {
        if (catalog->kinds[index]->id == id)
            return catalog->kinds[index];
    }
    return NULL;
}

// What follows the kind's prefix in the name of one of its functions, as "_merge" does. Or NULL.
static const char *verb_of(const char *function, const struct kind *kind) {
    size_t length = strlen(kind->prefix);
    bool has_verb = strncmp(function, kind->prefix, length) == 0 && function[length] == '_';
    return has_verb ? function + length : NULL;
}

// The function with the same verb for another kind, or else that kind's usual one.
static const char *counterpart(const char *verb, const struct kind *kind) {
    for (const struct function *other = kind->functions; verb && other->name; other++) {
        const char *other_verb = verb_of(other->name, kind);
        if (other_verb && strcmp(other_verb, verb) == 0)
            return other->name;
    }
    return kind->query;
}

static bool fail_not_a_blob(const struct item *item, const struct kind *kind, const char *subject,
                            struct call *call) {
    const char *type = item->type == ITEM_TEXT ? "text" : "number";
    if (item->type == ITEM_TEXT && spells_a_sketch(item->bytes))
        return fail(call, "%s is a sketch written as text; turn it back with sketch_from_text()",
                    subject);
    if (!kind)
        return fail(call, "%s is the %s %s, not a sketch", subject, type, quote_item(item).text);
    return fail(call, "%s is the %s %s, not %s; make one with %s_build", subject, type,
                quote_item(item).text, kind->title, kind->prefix);
}

// The kind that a BLOB's header names, or NULL after a failure.
static const struct kind *read_kind(struct bytes blob, const struct kind_list *catalog,
                                    const char *subject, struct call *call) {
    if (!header_check(blob, subject, call))
        return NULL;
    const struct kind *found = kind_with_id(catalog, header_read(blob).kind);
    if (!found)
        record_failure(call, STATUS_INVALID,
                       "%s is a sketch of unknown kind %d: damaged, or from a newer release",
                       subject, header_read(blob).kind);
    return found;
}

static bool check_stored_rules(struct bytes blob, const struct kind *kind, const char *subject,
                               struct call *call) {
    value_rules rules = header_rules(blob);
    if (kind->takes_only_numbers ? !rules : rules_are_possible(rules))
        return true;
    return fail(call, "%s has an unknown affinity or collation: damaged, or from a newer release",
                subject);
}

bool check_sketch(const struct item *item, const struct kind *kind, const char *subject,
                  const char *function, struct call *call) {
    if (item->type != ITEM_BLOB)
        return fail_not_a_blob(item, kind, subject, call);
    const struct kind *found = read_kind(item->bytes, kind->catalog, subject, call);
    if (!found)
        return false;
    if (found != kind)
        return fail(call, "%s is %s, not %s; use %s", subject, found->title, kind->title,
                    counterpart(verb_of(function, kind), found));
    return check_stored_rules(item->bytes, kind, subject, call);
}

const struct kind *check_any_sketch(const struct item *item, const struct kind_list *catalog,
                                    const char *subject, struct call *call) {
    if (item->type != ITEM_BLOB) {
        fail_not_a_blob(item, NULL, subject, call);
        return NULL;
    }
    const struct kind *found = read_kind(item->bytes, catalog, subject, call);
    if (!found || !check_stored_rules(item->bytes, found, subject, call))
        return NULL;
    return found;
}

static bool looks_like_sketch(const struct item *item) {
    return item->type == ITEM_BLOB && header_has_magic(item->bytes);
}

bool argument_unusual_sketch(struct request *request, int index, struct bytes *blob) {
    assert(request_function(request)->kind && index < request->argc);
    struct item item, second;
    *blob = (struct bytes){NULL, 0};
    if (!argument_item(request, index, &item))
        return false;
    if (item.type == ITEM_NULL)
        return true;
    const struct function *function = request_function(request);
    bool may_be_swapped =
        !function->takes_only_sketches && !looks_like_sketch(&item) && request->argc > 1;
    if (may_be_swapped) {
        if (!argument_item(request, 1, &second))
            return false;
        if (looks_like_sketch(&second))
            return fail(&request->call, "the arguments are swapped: the sketch must come first");
    }

    char subject[24] = "argument 1";
    if (index > 0)
        snprintf(subject, sizeof subject, "argument %d", index + 1);
    if (!check_sketch(&item, function->kind, subject, function->name, &request->call))
        return false;
    value_rules rules = header_rules(item.bytes);
    if (request->has_rules && !check_same_rules(request->rules, rules, &request->call))
        return false;
    request_take_rules(request, rules);
    *blob = item.bytes;
    return true;
}

// Whether it starts as the pattern does, in which 0 stands for any digit.
static bool starts_with_pattern(struct bytes text, const char *pattern) {
    size_t length = strlen(pattern);
    if (text.size < length)
        return false;
    for (size_t at = 0; at < length; at++) {
        bool is_digit = text.data[at] >= '0' && text.data[at] <= '9';
        if ((is_digit ? '0' : text.data[at]) != pattern[at])
            return false;
    }
    return true;
}

static bool looks_like_date_or_time(const struct item *item) {
    return item->type == ITEM_TEXT && (starts_with_pattern(item->bytes, "0000-00-00") ||
                                       starts_with_pattern(item->bytes, "00:00"));
}

static bool fail_not_a_number(const struct item *given, const struct kind *kind,
                              const char *usual_cure, struct call *call) {
    if (looks_like_sketch(given))
        return fail(call, "a value must be a number, not a BLOB; to combine sketches, use %s_merge",
                    kind->prefix);
    const char *cure = looks_like_date_or_time(given)
                           ? "; turn a date into seconds with strftime('%s', date), and back with "
                             "datetime(seconds, 'unixepoch')"
                           : usual_cure;
    return fail(call, "a value must be a number, not %s%s", quote_item(given).text, cure);
}

// False, with the item as it was, if the kind takes only numbers and this is none.
static bool convert_for_kind(const struct kind *kind, struct item *item) {
    if (!kind->takes_only_numbers || !item_has_bytes(item))
        return true;
    struct item number = {.type = ITEM_NULL};
    bool is_missing = item->type == ITEM_TEXT && item->bytes.size == 0;
    if (!is_missing && !item_as_number(item, &number))
        return false;
    *item = number;
    return true;
}

bool read_kind_value(sqlite3_value *from, const struct kind *kind, value_rules rules,
                     struct value *value, struct call *call) {
    if (!read_value(from, rules, value, call))
        return false;
    if (convert_for_kind(kind, &value->item))
        return true;
    if (!(rules & RULE_SKIPS_INVALID))
        return fail_not_a_number(&value->item, kind,
                                 "; to skip such values, add the setting 'invalid=skip'", call);
    value->item.type = ITEM_NULL;
    return true;
}

bool read_sought_value(sqlite3_value *from, const struct kind *kind, value_rules rules,
                       struct value *value, struct call *call) {
    if (!read_value(from, rules, value, call))
        return false;
    return convert_for_kind(kind, &value->item) || fail_not_a_number(&value->item, kind, "", call);
}

static bool fail_negative_weight(const struct item *given, const struct kind_list *catalog,
                                 struct call *call) {
    size_t index = 0;
    while (catalog->kinds[index]->weights != SIGNED_WEIGHTS)
        index++;
    const struct kind *other = catalog->kinds[index];
    return fail(call,
                "a weight must be a whole number from 0 to 2^63 - 1, not %s; only %s (%s_) takes "
                "negative weights",
                quote_item(given).text, other->title, other->prefix);
}

bool read_weight(sqlite3_value *from, const struct kind *kind, int64_t *weight, struct call *call) {
    struct item given, number;
    if (!read_item(from, &given, call))
        return false;
    bool is_number = item_as_number(&given, &number), is_signed = kind->weights == SIGNED_WEIGHTS;
    bool is_whole = is_number && item_as_integer(&number, weight);
    if (is_whole && *weight < 0 && !is_signed)
        return fail_negative_weight(&given, kind->catalog, call);
    if (is_whole && *weight > INT64_MIN)
        return true;
    bool has_fraction = is_number && !is_whole && number.real > -0x1p63 && number.real < 0x1p63;
    return fail(call, "a weight must be a whole number from %s to 2^63 - 1, not %s%s",
                is_signed ? "-(2^63 - 1)" : "0", quote_item(&given).text,
                has_fraction ? "; use round(), in a smaller unit if the fraction matters" : "");
}

static bool apply_keyed_value(struct request *request, int index, struct change change,
                              bool *applied) {
    struct item key;
    struct value value;
    if (!argument_item(request, index, &key) || !argument_value(request, index + 1, &value))
        return false;
    *applied = key.type != ITEM_NULL && value.item.type != ITEM_NULL;
    bool ok =
        !*applied || change.holder->add_keyed(change.state, &key, &value.item, &request->call);
    value_free(&value, &request->call);
    return ok;
}

bool apply_arguments(struct request *request, int index, struct change change, bool *applied) {
    struct call *call = &request->call;
    struct value value;
    int64_t weight = 1;
    *applied = false;
    if (change.holder->add_keyed)
        return apply_keyed_value(request, index, change, applied);
    if (change.is_weighted && sqlite3_value_type(request->argv[index + 1]) == SQLITE_NULL)
        return true;
    const struct kind *kind = request_function(request)->kind;
    if (change.is_weighted && !read_weight(request->argv[index + 1], kind, &weight, call))
        return false;
    if (!read_kind_value(request->argv[index], kind, request->rules, &value, call))
        return false;
    *applied = value.item.type != ITEM_NULL;
    add_function *apply = change.is_removal ? change.holder->remove : change.holder->add;
    bool ok = !*applied || apply(change.state, &value.item, weight, call);
    value_free(&value, call);
    return ok;
}
