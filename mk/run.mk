# The host command knows the names of the built-in tasks, to tell them from files and to list them.
HOST_FLAGS += -DBUILTIN_TASKS='"$(shell echo $(BUILTINS) | tr ' ' '|')"'
$(BUILD)/host/tools/boot/tasks.o $(BUILD)/host/tools/run.o: user/.
