# `make help` lists the targets. Each part of the build has its own file in mk/.
BUILD := build
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
INCLUDES := -I. -Imm/include
MM_SOURCES := $(sort $(wildcard mm/*.c mm/*/*.c mm/*/*/*.c))
COMMON_SOURCES := $(sort $(wildcard common/*.c))

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all help clean

all: $(BUILD)/secondhand $(BUILD)/secondhand.elf $(BUILD)/secondhand.iso ## build the command, the kernel and the ISO

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/\1\t\2/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 12

clean: ## remove what was built, but not the toolchain or downloads
	rm -rf $(filter-out $(BUILD)/toolchain $(BUILD)/i386,$(wildcard $(BUILD)/*))

# V=1 shows each command in full.
show = $(if $(V),,@printf '  %-5s %s\n' $1 $@;) mkdir -p $(@D);

include mk/guest.mk mk/host.mk mk/library.mk
include $(filter-out mk/guest.mk mk/host.mk mk/library.mk,$(sort $(wildcard mk/*.mk)))
-include $(shell find $(BUILD) \( -path '$(BUILD)/toolchain*' -o -path $(BUILD)/debug -o -path $(BUILD)/i386 \) -prune -o -name '*.d' -type f -print 2>/dev/null)
