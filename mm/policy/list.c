/* The table of the built-in policies. A kernel that names its one policy links neither the table nor the others. */
#include <secondhand/policy.h>

#define POLICY(name) extern const struct mm_policy_class mm_policy_##name;
#include "list.def"
#undef POLICY

const struct mm_policy_class *const mm_policies[] = {
#define POLICY(name) &mm_policy_##name,
#include "list.def"
#undef POLICY
    NULL,
};
