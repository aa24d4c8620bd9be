/* The JSON of the steps, for the player, which holds the same. */
#ifndef TOOLS_STEPS_JSON_H
#define TOOLS_STEPS_JSON_H

#include <jansson.h>

#include "tools/steps/view.h"

/* Writes a value and releases it. `<` is escaped in the player, so that no page's name can end its element. */
void json_put(const struct view *view, json_t *value);

#endif
