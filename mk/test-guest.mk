# The programs of tests/guest/. They use a C library, so Debian's cross compiler builds them whatever CROSS is.
LINUX_CC := i686-linux-gnu-gcc
LINUX_FLAGS := -std=gnu11 -D_GNU_SOURCE -O2 -g $(INCLUDES) $(WARNINGS)
GUEST_TESTS := $(BUILD)/tests/guest
I386_USR := $(BUILD)/i386/root/usr
MUSL := $(I386_USR)/lib/i386-linux-musl

GUEST_TEST_PROGRAMS := $(addprefix $(GUEST_TESTS)/,numbers-musl thread_mixer-musl numbers-pie faultbench \
	$(basename $(notdir $(wildcard tests/guest/*.c tests/guest/cases/*.c))))

.PHONY: guest-programs
guest-programs: $(GUEST_TEST_PROGRAMS)
test-programs: guest-programs

$(GUEST_TESTS)/%: tests/guest/%.c
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -static $< -lm -o $@

$(GUEST_TESTS)/%: tests/guest/cases/%.c $(GUEST_TESTS)/cases.o tests/guest/lib/cases.h
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -static $(filter-out %.h,$^) -lm -o $@

$(GUEST_TESTS)/cases.o: tests/guest/lib/cases.c tests/guest/lib/cases.h
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -c $< -o $@

$(GUEST_TESTS)/numbers-pie: tests/guest/numbers.c
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -fPIE -static-pie $< -lm -o $@

$(GUEST_TESTS)/%-musl: tests/guest/%.c $(BUILD)/i386/debs/musl-dev.done
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -static -nostdinc -nostdlib -isystem $(I386_USR)/include/i386-linux-musl \
		$(MUSL)/crt1.o $(MUSL)/crti.o $< $(MUSL)/libc.a -lgcc $(MUSL)/crtn.o -o $@

# Lua's dlopen would draw a warning from a static link. Nothing calls it.
$(GUEST_TESTS)/lua: tests/guest/lua.c $(BUILD)/i386/debs/liblua5.4-dev.done
	$(call show,CC) $(LINUX_CC) $(LINUX_FLAGS) -isystem $(I386_USR)/include/lua5.4 -idirafter $(I386_USR)/include/i386-linux-gnu \
		-static $< $(I386_USR)/lib/i386-linux-gnu/liblua5.4.a -lm \
		-Wl,--wrap=dlopen,--defsym=__wrap_dlopen=abort -o $@

# Built exactly as its header says.
$(GUEST_TESTS)/faultbench: user/faultbench.c
	$(call show,CC) $(LINUX_CC) -O2 -static -nostdlib -ffreestanding -fno-pie -no-pie -fno-stack-protector $< -lgcc -o $@
