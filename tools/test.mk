# The tests, and the Linux programs that they run in the guest.

PYTHON ?= /usr/bin/python3
LINUX_CC ?= i686-linux-gnu-gcc
LINUX_CFLAGS := -std=gnu11 -O2 -g -I. $(WARNINGS)

$(BUILD)/tests/linux/%: tests/linux/%.c $(wildcard tests/linux/*.h)
	@mkdir -p $(@D)
	$(LINUX_CC) $(LINUX_CFLAGS) -static $< -o $@ -lm

.PHONY: test
test: ## Run the tests (some of them: TESTS='-k swap')
	@$(MAKE) --no-print-directory -s all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest -n auto $(TESTS)
