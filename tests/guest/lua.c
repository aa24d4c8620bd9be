/* lua SCRIPT: the least interpreter around Debian's Lua library. */
#include <stdio.h>

/* Declared here, so that linting needs no download. */
struct lua_state *luaL_newstate(void);
void luaL_openlibs(struct lua_state *state);
int luaL_loadfilex(struct lua_state *state, const char *path, const char *mode);
int lua_pcallk(struct lua_state *state, int arguments, int results, int handler, int context, void *continuation);
const char *lua_tolstring(struct lua_state *state, int index, size_t *length);
void lua_close(struct lua_state *state);

int main(int count, char **arguments)
{
    struct lua_state *state = luaL_newstate();

    if (count != 2 || !state)
        return 2;
    luaL_openlibs(state);
    int failed = luaL_loadfilex(state, arguments[1], NULL) || lua_pcallk(state, 0, 0, 0, 0, NULL);
    if (failed)
        fprintf(stderr, "%s\n", lua_tolstring(state, -1, NULL));
    lua_close(state);
    return failed;
}
