# The built-in tasks build their line of output with common/text.c.
$(addprefix $(BUILD)/user/,$(filter-out faultbench,$(BUILTINS))): $(BUILD)/guest/user/common/text.o

$(BUILD)/guest/user/common/%.o: common/%.c $(BUILD)/guest/compiler
	$(call show,CC) $(GUEST_CC) $(GUEST_FLAGS) -Os $(INCLUDES) $(WARNINGS) -MMD -MP -c $< -o $@
