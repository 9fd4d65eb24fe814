#include "sqlite/keys/list.h"

#define KEY_LIST_POINTER "sketch_key_list"
#define LIST_MEMBER_FUNCTION "sketch_list_member"

// It has no NULLs, which equal no key.
struct key_list {
    struct buffer members; // each a pointer to a value
};

static sqlite3_value **members_of(const struct key_list *list) {
    return (sqlite3_value **)(void *)list->members.data;
}

static size_t count_members(const struct key_list *list) {
    return list->members.size / sizeof(sqlite3_value *);
}

#if SQLITE_VERSION_NUMBER >= 3038000
bool ask_for_whole_list(sqlite3_index_info *plan, int index) {
    return sqlite3_libversion_number() >= 3038000 && sqlite3_vtab_in(plan, index, true);
}

bool next_list_member(sqlite3_value *list, sqlite3_value **member, struct call *call) {
    int code = *member ? sqlite3_vtab_in_next(list, member) : sqlite3_vtab_in_first(list, member);
    if (code == SQLITE_OK || code == SQLITE_DONE)
        return code == SQLITE_OK;
    if (code == SQLITE_NOMEM)
        return fail_no_memory(call);
    return fail(call, "the values of IN could not be read: %s", sqlite3_errstr(code));
}
#else
bool ask_for_whole_list(sqlite3_index_info *plan, int index) {
    (void)plan, (void)index;
    return false;
}

bool next_list_member(sqlite3_value *list, sqlite3_value **member, struct call *call) {
    (void)list, (void)member, (void)call;
    return false;
}
#endif

static void free_key_list(void *pointer) {
    struct key_list *list = pointer;
    for (size_t index = 0; index < count_members(list); index++)
        sqlite3_value_free(members_of(list)[index]);
    sqlite3_free(list->members.data);
    sqlite3_free(list);
}

static bool copy_members(sqlite3_value *from, struct key_list *list, struct call *call) {
    for (sqlite3_value *member = NULL; next_list_member(from, &member, call);) {
        if (sqlite3_value_type(member) == SQLITE_NULL)
            continue;
        sqlite3_value *copy = sqlite3_value_dup(member);
        if (!copy)
            return fail_no_memory(call);
        if (!buffer_append(&list->members, &copy, sizeof(sqlite3_value *), call)) {
            sqlite3_value_free(copy);
            return false;
        }
    }
    return call->status == STATUS_OK;
}

// SQLite frees the copy, so it comes from SQLite's own allocator, whatever the call's is.
bool bind_key_list(sqlite3_stmt *statement, int parameter, sqlite3_value *list, struct call *call) {
    const struct host *host = call->host;
    call->host = &connection_host;
    struct key_list *copy = allocate_zeroed(call, sizeof *copy);
    if (copy) {
        copy_members(list, copy, call);
        sqlite3_bind_pointer(statement, parameter, copy, KEY_LIST_POINTER, free_key_list);
    }
    call->host = host;
    return call->status == STATUS_OK;
}

// A table-valued function would be shorter, but these queries may use no virtual table.
//
//   (WITH RECURSIVE list(next, member) AS (SELECT 1, sketch_list_member(?1, 0) UNION ALL
//      SELECT next + 1, sketch_list_member(?1, next) FROM list WHERE member NOT NULL)
//    SELECT +member FROM list WHERE member NOT NULL)
void append_list_members(sqlite3_str *sql, int parameter, const char *result) {
    sqlite3_str_appendf(sql,
                        "(WITH RECURSIVE list(next, member) AS (SELECT 1, " LIST_MEMBER_FUNCTION
                        "(?%d, 0) UNION ALL SELECT next + 1, " LIST_MEMBER_FUNCTION "(?%d, next)"
                        " FROM list WHERE member NOT NULL)"
                        " SELECT %s FROM list WHERE member NOT NULL)",
                        parameter, parameter, result);
}

// sketch_list_member(list, index) is NULL past the end.
static bool give_list_member(struct request *request) {
    const struct key_list *list = sqlite3_value_pointer(request->argv[0], KEY_LIST_POINTER);
    if (!list)
        return fail(&request->call, "it is a part of rollups and live tables, and not for you to "
                                    "call");
    uint64_t index = (uint64_t)sqlite3_value_int64(request->argv[1]);
    if (index < count_members(list))
        sqlite3_result_value(request->context, members_of(list)[index]);
    return true;
}

const struct function *key_list_functions(void) {
    static const struct function functions[] = {
        {LIST_MEMBER_FUNCTION, 2, 2, .scalar = give_list_member},
        {0},
    };
    return functions;
}
