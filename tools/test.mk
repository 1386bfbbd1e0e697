# Running the tests and lint.

LINUX_CC ?= i686-linux-gnu-gcc

.PHONY: test lint

test: ## Run the tests; TESTS='-k swap' picks some
	@tools/setup build run iso add sim debug plot deb test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest -n auto --dist loadgroup $(TESTS)

lint: ## Check formatting, types and common mistakes; FILES=mm picks some
	@tools/setup run add sim lint
	@tools/lint $(FILES)
