# The host command knows the names of the built-in tasks, to tell them from files and to list them.
HOST_FLAGS += -DBUILTIN_TASKS='"$(shell echo $(BUILTINS) | tr ' ' '|')"'
$(BUILD)/host/tools/boot/tasks.o $(BUILD)/host/tools/run.o: user/.

# A test follows the advice that a 64-bit program gets.
TEST_PACKAGES += valgrind
