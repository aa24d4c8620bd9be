# Builds the example against the installed library. Set PKG_CONFIG_PATH if it is not in a usual place.
CFLAGS ?= -O2 -Wall -Wextra

example: main.c port.c disk.c machine.h
	$(CC) $(CFLAGS) $$(pkg-config --cflags secondhand) $(filter %.c,$^) $$(pkg-config --libs secondhand) -o $@
