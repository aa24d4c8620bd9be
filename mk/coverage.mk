# How much of mm/ the host tests reach. Branches that only an assertion takes are left out.
COVERAGE_GOAL := 97
PAGER_TESTS := $(sort $(wildcard $(addprefix tests/host/,mm_*.c rig/*.c polic*.c store*.c)))
COVERAGE_OBJECTS := $(MM_SOURCES:%.c=$(BUILD)/coverage/%.o)

.PHONY: coverage

$(BUILD)/coverage/%.o: %.c
	$(call show,CC) $(CC) $(HOST_FLAGS) -O0 --coverage -MMD -MP -c $< -o $@

$(BUILD)/coverage/tests: $(COVERAGE_OBJECTS) $(patsubst %.c,$(BUILD)/sanitized/%.o,$(PAGER_TESTS)) $(BUILD)/sanitized/tools.a
	$(call show,LD) $(CC) $(SANITIZE) --coverage $^ $(HOST_TEST_LIBS) -o $@

coverage: ## measure the branches of mm/ that the host tests take
	$(call with,$(BUILD_PACKAGES) libcriterion-dev gcovr,$(BUILD)/coverage/tests)
	@find $(BUILD)/coverage -name '*.gcda' -delete
	$(BUILD)/coverage/tests
	@gcovr --root . --filter mm/ --exclude-branches-by-pattern '.*MM_ASSERT.*' --branches --print-summary \
		--html-details $(BUILD)/coverage/index.html --txt - --fail-under-branch $(COVERAGE_GOAL) $(BUILD)/coverage/mm
