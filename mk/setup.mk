# The Debian packages that each target needs, and the cross compiler.
BUILD_PACKAGES := gcc libc6-dev pkg-config libarchive-dev libjansson-dev libelf-dev zlib1g-dev gcc-i686-linux-gnu \
	grub-common grub-pc-bin xorriso cpio
RUN_PACKAGES := $(BUILD_PACKAGES) qemu-system-x86
TEST_PACKAGES := $(RUN_PACKAGES) libcriterion-dev bats parallel qemu-user libc6-dev-i386-cross gnuplot-nox jq \
	libxml2-utils man-db xz-utils zstd bzip2 gawk gdb git bochs bochs-term bsdutils bochsbios vgabios time
# With these, the ISO boots under UEFI too, which the soak tries.
UEFI_PACKAGES := grub-efi-amd64-bin mtools ovmf
TEST_PACKAGES += $(if $(filter soak,$(MAKECMDGOALS)),$(UEFI_PACKAGES))
LINT_PACKAGES := $(BUILD_PACKAGES) libcriterion-dev libc6-dev-i386-cross clang-format clang-tidy shellcheck
TOOLCHAIN_PACKAGES := g++ binutils-source gcc-$(shell $(CC) -dumpversion 2>/dev/null | cut -d. -f1)-source libgmp-dev \
	libmpfr-dev libmpc-dev flex bison xz-utils

# $(call with,PACKAGES,TARGETS): install what is missing, then build in a make that can see it.
with = +@scripts/need $1 && $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc)) $2

# The same, for a target whose own output matters: a terminal gets one line that changes, and a pipe nothing.
briefly_with = $(call with,$1,$(if $V,,-s BRIEF=1) $2) >&2 && { [ ! -t 2 ] || printf '\033[K' >&2; }
ifdef BRIEF
show = @[ ! -t 2 ] || printf '\033[K  building %.60s\r' $@ >&2; mkdir -p $(@D);
endif

# A newer compiler has new warnings, which must not stop a user's build. They stop lint, and any build with STRICT=1.
ifdef STRICT
WARNINGS += -Werror
endif
$(BUILD)/lint/%.ok: WARNINGS += -Werror

.PHONY: toolchain
toolchain: ## build i686-elf-gcc from Debian's sources; later builds use it
	@scripts/need $(TOOLCHAIN_PACKAGES)
	scripts/build-toolchain $(BUILD)/toolchain
