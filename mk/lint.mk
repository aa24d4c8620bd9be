# Format, static analysis, the compiler's type check, and the layers.
# Each C file is checked again only when it or a header changes.
SOURCE_FOLDERS := boot common drivers examples kernel mm tests tools user
# faultbench.c is kept exactly as it is run on Linux, so that figures stay comparable.
LINTED_C := $(filter-out user/faultbench.c,$(sort $(shell find $(SOURCE_FOLDERS) -name '*.[ch]')))
SHELL_FILES = $(sort $(shell grep -rlE '^#!/.*(sh|bats)$$' .ci scripts tests; find tests share -name '*.bash' -o -name '*.bats'))

GUEST_TIDY := --target=i686-linux-gnu -std=gnu11 $(INCLUDES)
RISCV_TIDY := --target=riscv64-unknown-elf -std=gnu11 -ffreestanding $(INCLUDES)
is_freestanding = $(filter boot/% drivers/% kernel/% user/%,$1)
other_tidy_flags = $(if $(call is_freestanding,$1),$(GUEST_TIDY) -ffreestanding,$(if $(filter tests/guest/%,$1),$(GUEST_TIDY) \
	-D_GNU_SOURCE -isystem $(BUILD)/i386/root/usr/include/lua5.4 -idirafter $(BUILD)/i386/root/usr/include/i386-linux-gnu,$(HOST_FLAGS)))
tidy_flags = $(if $(filter examples/riscv/%,$1),$(RISCV_TIDY),$(call other_tidy_flags,$1))
type_check = $(if $(filter tests/% examples/riscv/%,$1),true,$(if $(call is_freestanding,$1),$(GUEST_CC) $(GUEST_FLAGS) $(INCLUDES),$(CC) \
	$(HOST_FLAGS)) $(WARNINGS) -fsyntax-only $1)

$(BUILD)/lint/%.ok: %.c .clang-tidy $(filter %.h,$(LINTED_C))
	$(call show,TIDY) $(call type_check,$<) && { clang-tidy --quiet $< -- $(call tidy_flags,$<) >$@.log 2>&1 || \
		{ cat $@.log; exit 1; }; } && mv $@.log $@

$(BUILD)/lint/tests/guest/lua.ok: $(BUILD)/i386/debs/liblua5.4-dev.done

# Unoptimised, so that every call in the source is a symbol in its own file's object.
$(BUILD)/layers/%.o: % $(BUILD)/guest/compiler
	$(call show,CC) $(GUEST_CC) $(GUEST_FLAGS) -O0 $(INCLUDES) -DBUILTINS_ARCHIVE='"$<"' -MMD -MP -c $< -o $@

.PHONY: lint lint-all lint-format lint-shell lint-layers format
lint: ## check format, types, static analysis and the layers
	$(call with,$(LINT_PACKAGES),--keep-going lint-all)

lint-all: lint-format lint-shell lint-layers $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(LINTED_C)))

lint-format:
	@clang-format --dry-run --Werror $(LINTED_C)

lint-shell:
	@shellcheck -x $(SHELL_FILES)

lint-layers: $(patsubst %,$(BUILD)/layers/%.o,$(shell find boot drivers kernel mm -name '*.[cS]'))
	@NM=$(CROSS)nm scripts/check-layers $(BUILD)/layers

format: ## lay the C files out as `make lint` wants them
	@clang-format -i $(LINTED_C)
