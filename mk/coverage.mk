# How much of mm/ the host tests reach. Branches that only an assertion takes are left out.
COVERAGE_GOAL := 95
COVERAGE_TESTS := $(filter tests/host/mm_% tests/host/polic%,$(wildcard tests/host/*.c))
COVERAGE_OBJECTS := $(MM_SOURCES:%.c=$(BUILD)/coverage/%.o)

.PHONY: coverage

$(BUILD)/coverage/%.o: %.c
	$(call show,CC) $(CC) $(HOST_FLAGS) -O0 --coverage -MMD -MP -c $< -o $@

$(BUILD)/coverage/tests: $(COVERAGE_OBJECTS) $(patsubst %.c,$(BUILD)/sanitized/%.o,$(COVERAGE_TESTS) $(COMMON_SOURCES) \
	$(filter-out tools/main.c,$(TOOL_SOURCES)))
	$(call show,LD) $(CC) $(SANITIZE) --coverage $^ $(HOST_LIBS) $$(pkg-config --libs criterion) -o $@

coverage: ## measure the branches of mm/ that the host tests take
	$(call with,$(BUILD_PACKAGES) libcriterion-dev gcovr,$(BUILD)/coverage/tests)
	@find $(BUILD)/coverage -name '*.gcda' -delete
	$(BUILD)/coverage/tests
	@gcovr --root . --filter mm/ --exclude-branches-by-pattern '.*MM_ASSERT.*' --branches --print-summary \
		--html-details $(BUILD)/coverage/index.html --txt - --fail-under-branch $(COVERAGE_GOAL) $(BUILD)/coverage/mm
