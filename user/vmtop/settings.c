#include "user/vmtop/settings.h"

#include "lib/format.h"
#include "lib/macros.h"
#include "lib/string.h"
#include "user/lib/syscall.h"

struct vm_option setting_get(const char *key)
{
    struct vm_option option = {0};

    for (unsigned i = 0; vmctl(VMCTL_OPTION, i, 0, &option, sizeof option) >= 0; i++)
        if (!strcmp(option.key, key))
            return option;
    return (struct vm_option){.value = "?"};
}

/* The option's value number `index`, until the next call; or NULL past the last. */
static const char *value_at(const char *key, unsigned index)
{
    /* One press goes from the default to no control at all: the contrast most worth seeing. */
    static const char *const loads[] = {"ws", "off", "pff", "denning", "naive"};
    static const char *const allocations[] = {"global", "equal", "proportional", "priority"};
    static struct vm_policy policy;

    if (!strcmp(key, "load"))
        return index < COUNT_OF(loads) ? loads[index] : NULL;
    if (!strcmp(key, "alloc"))
        return index < COUNT_OF(allocations) ? allocations[index] : NULL;
    return vmctl(VMCTL_POLICY, index, 0, &policy, sizeof policy) >= 0 ? policy.name : NULL;
}

static bool set(const char *key, const char *value)
{
    char word[64], reason[8];

    format(word, sizeof word, "%s=%s", key, value);
    return vmctl(VMCTL_SET, (uintptr_t)word, 0, reason, sizeof reason) >= 0;
}

void setting_cycle(const char *key, bool backwards)
{
    struct vm_option option = setting_get(key);
    unsigned count = 0, index = 0;

    for (const char *value; (value = value_at(key, count)); count++)
        if (!strcmp(value, option.value))
            index = count;
    /* The kernel refuses some policies, such as those that need to know the future. */
    for (unsigned tries = 1; tries < count; tries++) {
        index = (index + (backwards ? count - 1 : 1)) % count;
        if (set(key, value_at(key, index)))
            return;
    }
}
