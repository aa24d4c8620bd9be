# The host tests check the compressed store's LZ codec against liblz4.
TEST_PACKAGES += liblz4-dev
LINT_PACKAGES += liblz4-dev
$(BUILD)/host-tests: HOST_LIBS += -llz4
