# The kernel and its built-in tasks. CROSS=i686-linux-gnu- picks a compiler by its prefix, and CROSS= picks gcc -m32.
# Debian's cross compiler conflicts with gcc-multilib. Where only that is installed, the name i686-linux-gnu-gcc, by
# which the tests build their Linux programs, stands for gcc -m32.
ONLY_MULTILIB := $(shell command -v i686-linux-gnu-gcc | grep -qv /scripts/multilib/ || { scripts/multilib/works && echo yes; })
ifdef ONLY_MULTILIB
export PATH := $(PATH):$(CURDIR)/scripts/multilib
endif
CROSS ?= $(if $(wildcard $(BUILD)/toolchain/bin/i686-elf-gcc),$(BUILD)/toolchain/bin/i686-elf-,$(if \
	$(shell command -v i686-elf-gcc),i686-elf-,$(if $(ONLY_MULTILIB),,i686-linux-gnu-)))
GUEST_CC := $(if $(CROSS),$(CROSS)gcc,gcc -m32)
GUEST_FLAGS := -std=gnu11 -ffreestanding -fno-pie -fno-stack-protector -fno-asynchronous-unwind-tables -march=i686
GUEST_LINK := -static -nostdlib -no-pie -Wl,--build-id=none,-z,noexecstack

# Each user/NAME.c is the built-in task NAME. Those but faultbench share user/lib/.
BUILTINS := $(patsubst user/%.c,%,$(sort $(wildcard user/*.c)))
USER_LIBRARY := $(patsubst %.c,$(BUILD)/guest/%.o,$(sort $(wildcard user/lib/*.c)))

# Rebuilds the guest side when the compiler changes.
$(BUILD)/guest/compiler: $(if $(filter $(GUEST_CC),$(file <$(BUILD)/guest/compiler)),,changed-compiler)
	@mkdir -p $(@D); echo $(GUEST_CC) >$@
.PHONY: changed-compiler

$(BUILD)/guest/user/%.o: user/%.c $(BUILD)/guest/compiler
	$(call show,CC) $(GUEST_CC) $(GUEST_FLAGS) -O2 -g $(INCLUDES) $(WARNINGS) -MMD -MP -c $< -o $@

$(BUILD)/user/%: $(BUILD)/guest/user/%.o $(USER_LIBRARY)
	$(call show,LD) $(GUEST_CC) $(GUEST_LINK) $^ -lgcc -o $@

$(BUILD)/user/faultbench: user/faultbench.c $(BUILD)/guest/compiler
	$(call show,CC) $(GUEST_CC) $(GUEST_FLAGS) -O2 $(filter-out -Wmissing-prototypes,$(WARNINGS)) $(GUEST_LINK) $< -lgcc -o $@
