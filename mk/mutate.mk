# Planted bugs: each of tests/mutate/bugs must make a test fail.
.PHONY: mutate

$(BUILD)/sanitized/tools.a: $(patsubst %.c,$(BUILD)/sanitized/%.o,$(filter-out tools/main.c,$(TOOL_SOURCES)) $(COMMON_SOURCES))
	$(call show,AR) rm -f $@; $(AR) qcs $@ $^

# It links faster than all the host tests.
$(BUILD)/pager-tests: $(patsubst %.c,$(BUILD)/sanitized/%.o,$(PAGER_TESTS) $(MM_SOURCES)) $(BUILD)/sanitized/tools.a
	$(call show,LD) $(CC) $(SANITIZE) $^ $(HOST_TEST_LIBS) -o $@

mutate: ## plant each known kind of pager bug (or BUGS='N...') in a copy, and show which test catches it
	$(call with,$(TEST_PACKAGES),all guest-programs $(BUILD)/pager-tests)
	@tests/mutate/run $(BUILD) $(BUGS)
