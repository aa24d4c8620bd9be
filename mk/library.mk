# The pager as a library, for each machine. It holds plain objects, without LTO, so that any compiler can link it.
#
# Each policy is a member of its own. The pager's files are joined into one member, and the compressed store's into
# another, so that the names which they share can be made local. --gc-sections still sees each function by itself.
PUBLIC_HEADERS := $(sort $(wildcard mm/include/secondhand/*))
POLICY_SOURCES := $(filter mm/policy/%,$(MM_SOURCES))
STORE_SOURCES := $(filter mm/store/%,$(MM_SOURCES))
PAGER_SOURCES := $(filter-out $(POLICY_SOURCES) $(STORE_SOURCES),$(MM_SOURCES))
SECTIONS := -ffunction-sections -fdata-sections

# The functions and objects that the public headers declare.
$(BUILD)/library/exports: $(PUBLIC_HEADERS)
	$(call show,GEN) sed -nE 's/^[A-Za-z_][^(]*\<(mm_[a-z0-9_]+)[(;[].*/\1/p' $^ | sort -u >$@

# $(call library,NAME,BINUTILS_PREFIX,COMPILE,PREREQUISITES): the rules for $(BUILD)/library/NAME/libsecondhand.a.
define library
$(BUILD)/library/$1/%.o: %.c mk/library.mk $4
	$$(call show,CC) $3 $(SECTIONS) $$(INCLUDES) $$(WARNINGS) -MMD -MP -c $$< -o $$@

$(BUILD)/library/$1/pager.o: $(PAGER_SOURCES:%.c=$(BUILD)/library/$1/%.o)
$(BUILD)/library/$1/compressed.o: $(STORE_SOURCES:%.c=$(BUILD)/library/$1/%.o)
$(BUILD)/library/$1/pager.o $(BUILD)/library/$1/compressed.o: $(BUILD)/library/exports
	$$(call show,JOIN) $3 -r -nostdlib -Wl,--unique,--force-group-allocation,--build-id=none $$(filter %.o,$$^) -o $$@ && \
		$2objcopy --keep-global-symbols=$(BUILD)/library/exports $$@

$(BUILD)/library/$1/libsecondhand.a: $(addprefix $(BUILD)/library/$1/,pager.o compressed.o $(POLICY_SOURCES:.c=.o))
	$$(call show,AR) rm -f $$@; $(if $2,$2ar,$$(AR)) qcsD $$@ $$^
endef

$(eval $(call library,host,,$$(CC) -std=gnu11 $$(CPPFLAGS) $$(filter-out -flto%,$$(CFLAGS)) -fPIC))
$(eval $(call library,i386,$(CROSS),$$(GUEST_CC) $$(GUEST_FLAGS) -O2 -mgeneral-regs-only,$(BUILD)/guest/compiler))

# For the size of the smallest link.
SMALL_I386_CC = $(GUEST_CC) $(GUEST_FLAGS) -Os -mgeneral-regs-only
$(eval $(call library,i386-small,$(CROSS),$$(SMALL_I386_CC),$(BUILD)/guest/compiler))

$(BUILD)/library/i386-small/sizes: $(BUILD)/library/i386-small/libsecondhand.a $(wildcard tests/size/*)
	$(call show,SIZE) BINUTILS=$(CROSS) tests/size/measure $< $(SMALL_I386_CC) >$@

# The model test, with pages of 16 KB.
LARGE_PAGE_SOURCES := $(MM_SOURCES) tools/sim/mmu.c $(wildcard tests/host/mm_random*.c tests/host/rig/*.c)

$(BUILD)/large-pages/%.o: %.c
	$(call show,CC) $(CC) $(HOST_FLAGS) -DMM_PAGE_BITS=14 $(if $(filter tests/%,$<),,$(WARNINGS)) -Og -MMD -MP -c $< -o $@

$(BUILD)/large-pages/model: $(LARGE_PAGE_SOURCES:%.c=$(BUILD)/large-pages/%.o)
	$(call show,LD) $(CC) $^ $$(pkg-config --libs criterion) -o $@

test-programs: $(BUILD)/library/i386-small/sizes $(BUILD)/large-pages/model
