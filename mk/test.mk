# Tests, soaks and fuzzers. TRACES=DIR adds the public traces.
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
TESTED_SOURCES := $(filter-out tools/main.c,$(TOOL_SOURCES)) $(COMMON_SOURCES) $(MM_SOURCES) $(PORTABLE_KERNEL_SOURCES)
HOST_TEST_SOURCES := $(sort $(wildcard tests/host/*.c tests/host/*/*.c))
HOST_TEST_LIBS = $(HOST_LIBS) -llz4 $$(pkg-config --libs criterion)
TEST_ENVIRONMENT = TRACES=$(if $(TRACES),$(abspath $(TRACES))) BUILD=$(abspath $(BUILD))

.PHONY: test test-long test-programs soak fuzz

$(BUILD)/sanitized/%.o: %.c
	$(call show,CC) $(CC) $(HOST_FLAGS) $(if $(filter tests/%,$<),-Wall -Wextra $(filter -Werror,$(WARNINGS)),$(WARNINGS)) $(SANITIZE) -MMD -MP -c $< -o $@

$(BUILD)/host-tests: $(patsubst %.c,$(BUILD)/sanitized/%.o,$(HOST_TEST_SOURCES) $(TESTED_SOURCES))
	$(call show,LD) $(CC) $(SANITIZE) $^ $(HOST_TEST_LIBS) -o $@

test-programs: all $(BUILD)/host-tests

test: ## run the tests, after installing what they need
	$(call with,$(TEST_PACKAGES),test-programs)
	@$(TEST_ENVIRONMENT) scripts/run-tests $(BUILD)/host-tests tests/cli tests/boot

test-long: ## run the boot tests that take ten seconds or more each
	$(call with,$(TEST_PACKAGES),test-programs)
	@$(TEST_ENVIRONMENT) bats --filter-tags long --timing --print-output-on-failure --jobs "$$(nproc)" tests/boot

soak: ## run random and failure tests at length; SOAK=N makes them N times as long
	$(call with,$(TEST_PACKAGES),test-programs)
	@$(TEST_ENVIRONMENT) SOAK=$(or $(SOAK),1) TEST_TIMEOUT=86400 scripts/run-tests $(BUILD)/host-tests tests/soak

FUZZERS ?= $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/*.c))
FUZZ_SECONDS ?= 300

$(BUILD)/fuzz/%.o: %.c
	$(call show,CC) clang $(HOST_FLAGS) -Werror=incompatible-pointer-types $(SANITIZE) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(BUILD)/fuzz/tested.a: $(patsubst %.c,$(BUILD)/fuzz/%.o,$(TESTED_SOURCES))
	$(call show,AR) rm -f $@; $(AR) qcs $@ $^

$(BUILD)/fuzzers/tree: $(patsubst %,$(BUILD)/fuzz/kernel/linux/files/%.o,tree walk folder node)

$(BUILD)/fuzzers/%: $(BUILD)/fuzz/tests/fuzz/%.o $(BUILD)/fuzz/tested.a
	$(call show,LD) clang $(SANITIZE) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(HOST_LIBS) -o $@

fuzz: ## run each fuzzer (or FUZZERS=...) for FUZZ_SECONDS
	$(call with,$(BUILD_PACKAGES) clang libclang-rt-dev xz-utils,all $(FUZZERS:%=$(BUILD)/fuzzers/%))
	@tests/fuzz/run $(BUILD) $(FUZZ_SECONDS) $(FUZZERS)
