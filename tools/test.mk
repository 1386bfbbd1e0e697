# The tests, the Linux programs that they run in the guest, and lint.

LINUX_CC ?= i686-linux-gnu-gcc
LINUX_CFLAGS := -std=gnu11 -O2 -g -I. $(WARNINGS)

$(BUILD)/tests/linux/%: tests/linux/%.c $(wildcard tests/linux/*.h)
	@mkdir -p $(@D)
	$(LINUX_CC) $(LINUX_CFLAGS) -static $< -o $@ -lm

.PHONY: test lint

test: ## Run the tests; TESTS='-k swap' picks some
	@tools/setup build run iso add sim debug plot deb test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest -n auto $(TESTS)

lint: ## Check formatting, types and common mistakes
	@tools/setup run add sim lint
	@tools/lint
