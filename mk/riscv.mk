# The port to RISC-V in examples/riscv/, and the size of the smallest link for rv32.
RISCV_PACKAGES := gcc-riscv64-unknown-elf qemu-system-misc
RISCV_CROSS ?= riscv64-unknown-elf-
RISCV := $(BUILD)/riscv

# By the 2.2 specification, the base set includes the instructions for CSRs and fence.i.
RISCV_CC := $(RISCV_CROSS)gcc -std=gnu11 -ffreestanding -misa-spec=2.2
RV32_CC := $(RISCV_CC) -march=rv32imac -mabi=ilp32 -Os
RV64_CC := $(RISCV_CC) -march=rv64imac -mabi=lp64 -mcmodel=medany -O2 -g
RV64_LINK = $(RV64_CC) -Imm/include $(WARNINGS) -nostdlib -T $(filter %.ld,$^) $(filter %.c %.S %.a,$^) -lgcc
RISCV_KERNEL := $(filter-out examples/riscv/program.%,$(wildcard examples/riscv/*))

$(eval $(call library,rv32,$(RISCV_CROSS),$(RV32_CC)))
$(eval $(call library,rv64,$(RISCV_CROSS),$(RV64_CC)))

$(BUILD)/library/rv32/sizes: $(BUILD)/library/rv32/libsecondhand.a $(wildcard tests/size/*)
	$(call show,SIZE) BINUTILS=$(RISCV_CROSS) tests/size/measure $< $(RV32_CC) >$@

$(RISCV)/program.bin: $(addprefix examples/riscv/,program.c program.ld abi.h) $(PUBLIC_HEADERS)
	$(call show,LD) $(RV64_LINK) -o $(@:.bin=) && $(RISCV_CROSS)objcopy -O binary $(@:.bin=) $@

$(RISCV)/software-bits.elf: VARIANT := -DSOFTWARE_BITS=1
$(RISCV)/no-shoot-down.elf: VARIANT := -DSHOOT_DOWN=0
$(RISCV)/%.elf: $(RISCV_KERNEL) $(RISCV)/program.bin $(BUILD)/library/rv64/libsecondhand.a
	$(call show,LD) $(RV64_LINK) $(VARIANT) -Wa,-I$(RISCV) -Wl,--gc-sections -o $@

.PHONY: riscv
riscv: ## build the port to RISC-V, and run it on two harts
	$(call with,$(RISCV_PACKAGES),-s $(BUILD)/library/rv32/sizes $(patsubst %,$(RISCV)/%.elf,no-shoot-down software-bits hardware-bits))
	@tests/size/check $(BUILD)/library/rv32/sizes
	@scripts/boot-riscv $(RISCV)
