/* The names by which users know the policies. */
#ifndef COMMON_POLICY_NAME_H
#define COMMON_POLICY_NAME_H

#include <stdbool.h>
#include <stdint.h>

/* Finds a policy in mm_policies by its name or a usual long one, in any letter case, with or without hyphens. */
bool policy_named(const char *name, uint32_t *position);

#endif
