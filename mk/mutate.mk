# Planted bugs: each of tests/mutate/bugs must make a test fail.
.PHONY: mutate
mutate: ## plant each known kind of pager bug (or BUGS='N...') in a copy, and show which test catches it
	$(call with,$(TEST_PACKAGES),test-programs)
	+@tests/mutate/run $(BUILD) $(BUGS)
