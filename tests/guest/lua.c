/* lua SCRIPT: the least interpreter around Debian's Lua library. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

int main(int count, char **arguments)
{
    lua_State *state = count == 2 ? luaL_newstate() : NULL;

    if (!state)
        return 2;
    luaL_openlibs(state);
    int failed = luaL_dofile(state, arguments[1]);
    if (failed)
        fprintf(stderr, "%s\n", lua_tostring(state, -1));
    lua_close(state);
    return failed;
}
