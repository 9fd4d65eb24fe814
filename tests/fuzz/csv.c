#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "csv.h"

#include "../../sql/demo/csv/lines.h"
#include "../../sql/demo/csv/sheet.h"
#include "check.h"
#include "plain_host.h"

#include <math.h>

const char *const sound_csv_files[] = {
    "0id,name,amount\r\n1,\"a \"\"b\"\"\r\nc\",\"1,234.5\"\r\n2,NA,(3)\r\n3,,2.5E+02\r\n",
    "0sep=;\nTitle\nday;price\n25.12.2025;1.234,50 €\n1. 2. 24;-7,25 €\nTotal;n/a\n",
    "0at|log\n12/25/25 2:30 PM|Sun Dec 04 04:47:44.5 UTC 2005\n",
    "0at\n1/2/25\n[04/Dec/2005:04:47:44 -0700]\n",
    "0\"a\"\t\"b\"\n\"r\"\t$5\t2005-12-04 04:47:44,978\n\"s\" t\t($1 000)\t2005-12-04\n",
    "1a  b\n1 2\n",
    NULL,
};

static bool check_names(void *handle, const char *const *names, int count, struct call *call) {
    (void)call;
    *(int *)handle = count;
    bool ok = CHECK(count > 0, "a table has no columns");
    for (int index = 0; ok && index < count; index++)
        ok = CHECK(names[index][0] && !strchr(names[index], '\n'), "a name is not one line");
    return ok;
}

static bool check_row(void *handle, const struct item *values, int count, struct call *call) {
    (void)call;
    bool ok = CHECK_EQUAL(count, *(int *)handle);
    for (const struct item *value = values; ok && value < values + count; value++) {
        if (value->type == ITEM_TEXT)
            ok = CHECK(value->bytes.size && !memchr(value->bytes.data, '\r', value->bytes.size),
                       "a text is empty, or has a CR");
        else
            ok = CHECK(value->type <= ITEM_INTEGER || !isnan(value->real), "a number is NaN");
    }
    return ok;
}

bool survives_csv(struct bytes input) {
    static FILE *notes;
    notes = notes ? notes : fopen("/dev/null", "w");
    if (input.size < 2)
        return true;
    unsigned choice = input.data[0] ^ (unsigned)'0';
    struct csv_settings settings = {
        .separator = (uint8_t) "\0 ,\""[choice % 4],
        .header = (int64_t)(choice / 4 % 4) + HEADER_UNKNOWN,
        .decimal = choice & 16 ? DECIMAL_COMMA : DECIMAL_UNKNOWN,
        .order = choice & 32 ? ORDER_YMD : ORDER_UNKNOWN,
        .leaves_dates = choice & 64,
        .missing = bytes_of(choice & 128 ? "1,a" : ""),
        .notes = notes,
    };
    FILE *file = fmemopen((void *)(input.data + 1), input.size - 1, "rb");
    bool is_text = is_utf8_text(file);
    rewind(file);
    int column_count = 0;
    struct destination destination = {&column_count, check_names, check_row};
    struct call call = plain_call();
    bool is_sound = !is_text || read_sheet(file, &settings, &destination, &call) ||
                    CHECK(call.status == STATUS_INVALID && call.message[0], "no reason is given");
    fclose(file);
    return is_sound;
}
