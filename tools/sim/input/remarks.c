#include "tools/sim/input/remarks.h"

#include "lib/replay/utf8.h"

void remark_warn(struct remarks *remarks, const char *pattern, ...)
{
    unsigned count = remarks->warning_count;
    va_list arguments;

    for (unsigned i = 0; i < count; i++)
        if (remarks->warnings[i].pattern == pattern)
            return;
    if (count == MAX_WARNINGS)
        return;
    remarks->warning_count++;
    remarks->warnings[count].pattern = pattern;
    va_start(arguments, pattern);
    vformat(remarks->warnings[count].text, REMARK_SIZE, pattern, arguments);
    va_end(arguments);
}

bool remark_refuse(struct remarks *remarks, const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    vformat(remarks->problem, REMARK_SIZE, pattern, arguments);
    va_end(arguments);
    return false;
}

struct quotation quotation_of(const char *at, const char *end)
{
    struct quotation quotation;
    size_t used = 0, size = sizeof quotation.text;

    while (at < end && *at == ' ')
        at++;
    while (at < end && end[-1] == ' ')
        end--;
    for (unsigned count = 0; at < end && count < QUOTED_LENGTH; count++) {
        uint32_t code;
        unsigned length = utf8_scan(at, &code);

        if (length && (code >= 0xa0 || (code >= ' ' && code <= '~') || code == '\t')) {
            used += format(quotation.text + used, size - used, "%.*s", (int)length, at);
            at += length;
        } else {
            used += format(quotation.text + used, size - used, "\\x%02x", (uint8_t)*at++);
        }
    }
    format(quotation.text + used, size - used, "%s", at < end ? "..." : "");
    return quotation;
}
