# The kernel and its ISO, and the targets that boot them.
KERNEL_SOURCES := $(sort $(wildcard boot/*.[cS] kernel/*.[cS] kernel/*/*.[cS] kernel/*/*/*.c drivers/*.c user/*.S)) $(COMMON_SOURCES) $(MM_SOURCES)
KERNEL_OBJECTS := $(patsubst %,$(BUILD)/kernel/%.o,$(KERNEL_SOURCES))
# Parsers with no machine code in them, which the host tests and fuzzers link too.
PORTABLE_KERNEL_SOURCES := $(wildcard boot/*.c) kernel/deadlines.c kernel/linux/memory/elf.c

# Link-time optimisation inlines the port into the fault path. The two passes that are off load values early,
# and the i386 has no registers to keep them in. Frame pointers give a panic its backtrace.
KERNEL_OPTIMIZE ?= -O2 -flto -flto-partition=one -fno-code-hoisting -fno-tree-pre
KERNEL_FLAGS := $(GUEST_FLAGS) $(KERNEL_OPTIMIZE) -g -mgeneral-regs-only -mpreferred-stack-boundary=2 \
	-freg-struct-return -fno-omit-frame-pointer -mstringop-strategy=libcall

$(BUILD)/kernel/%.c.o: %.c $(BUILD)/guest/compiler
	$(call show,CC) $(GUEST_CC) $(KERNEL_FLAGS) $(INCLUDES) $(WARNINGS) -MMD -MP -c $< -o $@

$(BUILD)/kernel/%.S.o: %.S $(BUILD)/guest/compiler
	$(call show,AS) $(GUEST_CC) -g $(INCLUDES) -DBUILTINS_ARCHIVE='"$(BUILD)/builtins.cpio"' -Wa,--noexecstack -MMD -MP -c $< -o $@

$(BUILD)/kernel/kernel/builtins.S.o: $(BUILD)/builtins.cpio

$(BUILD)/guest/stripped/%: $(BUILD)/user/%
	$(call show,STRIP) $(CROSS)strip -o $@ $<

$(BUILD)/builtins.cpio: $(BUILTINS:%=$(BUILD)/guest/stripped/%)
	$(call show,CPIO) printf '%s\n' $(BUILTINS) | cpio --quiet --reproducible -o -H newc -D $(<D) >$@

$(BUILD)/secondhand.elf: $(KERNEL_OBJECTS) linker.ld
	$(call show,LD) $(GUEST_CC) $(KERNEL_FLAGS) $(GUEST_LINK) -T linker.ld $(KERNEL_OBJECTS) -lgcc -o $@

# It is made again when GRUB's files for UEFI, or mtools, arrive: their folders then change.
$(BUILD)/secondhand.iso: $(BUILD)/secondhand.elf iso/grub.cfg scripts/make-iso $(wildcard /usr/lib/grub/. /usr/share/doc/mtools/.)
	@mkdir -p $(BUILD)/iso/boot/grub && cp iso/grub.cfg $(BUILD)/iso/boot/grub && $(CROSS)strip -o $(BUILD)/iso/boot/secondhand.elf $<
	$(call show,ISO) GRUB_BIOS='$(GRUB_BIOS)' scripts/make-iso $(BUILD)/iso $@

.PHONY: run watch debug profile
run: ## boot the ISO and run its tasks; shows a summary, or in a pipe the log
	$(call briefly_with,$(RUN_PACKAGES),all)
	@scripts/boot-iso $(BUILD)

# A window needs QEMU's part for it.
watch: ## follow the clock's hand, step by step, in a window or in the terminal; takes OPTIONS
	$(call briefly_with,$(RUN_PACKAGES) $(if $(DISPLAY)$(WAYLAND_DISPLAY),qemu-system-gui),$(BUILD)/secondhand.elf)
	@scripts/watch $(BUILD) "$$OPTIONS"

debug: ## boot under gdb; OPTIONS='policy=esc -- sort' is the boot line
	$(call with,$(RUN_PACKAGES) gdb,BUILD=$(BUILD)/debug CROSS=$(CROSS) KERNEL_OPTIMIZE=-Og $(BUILD)/debug/secondhand.elf)
	@scripts/debug $(BUILD)/debug/secondhand.elf "$$OPTIONS" $(GDB_FLAGS)

PATTERN ?= loop-read
profile: ## count the fault path's instructions by function; takes PATTERN and OPTIONS
	$(call with,$(RUN_PACKAGES),all)
	@scripts/profile $(BUILD)/secondhand.elf $(PATTERN) $(OPTIONS)
