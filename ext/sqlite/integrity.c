#include "sqlite/integrity.h"

// SQLITE_ERROR is what a missing shadow table or column gives.
bool is_fault_of_table(const struct call *call) {
    if (call->status != STATUS_HOST)
        return call->status == STATUS_CORRUPT || call->status == STATUS_INVALID;
    int primary_code = call->host_code & 0xFF;
    return primary_code == SQLITE_ERROR || primary_code == SQLITE_CORRUPT;
}

int report_integrity(sqlite3_vtab *table, const char *schema, const char *name,
                     const struct call *call, char **report) {
    if (call->status == STATUS_OK)
        return SQLITE_OK;
    if (!is_fault_of_table(call))
        return raise_in_table(table, name, call);
    *report = sqlite3_mprintf("%s.%s: %s", schema, name, call->message);
    return *report ? SQLITE_OK : SQLITE_NOMEM;
}
