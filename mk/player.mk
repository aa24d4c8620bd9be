# The player of the steps: its page is built into the command, and tested in a browser.
$(foreach kind,host sanitized fuzz,$(BUILD)/$(kind)/tools/steps/player.o): $(addprefix tools/steps/player.,html css js)

.PHONY: test-player
test-player: ## test the player in headless Chromium, after installing that
	$(call with,$(BUILD_PACKAGES) bats jq chromium-headless-shell fonts-dejavu-core,$(BUILD)/secondhand)
	@BUILD=$(abspath $(BUILD)) bats tests/browser
