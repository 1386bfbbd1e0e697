# Running the tests and lint.

LINUX_CC ?= i686-linux-gnu-gcc

# For test-debian. The folder is kept, so only the first run installs the system.
RELEASE ?= trixie
CHROOT ?= /var/cache/faultline/$(RELEASE)

.PHONY: test test-debian lint

test: ## Run the tests; TESTS='-k swap' picks some
	@tools/setup build run iso add sim debug plot exercise deb test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest -n auto --dist loadgroup $(TESTS)

test-debian: ## Run the tests in another release of Debian; RELEASE=sid picks it
	@tools/setup chroot
	@tools/in-debian '$(RELEASE)' '$(CHROOT)' make test TESTS='$(subst ','\'',$(TESTS))'

lint: ## Check formatting, types and common mistakes; FILES=mm picks some
	@tools/setup run add sim lint
	@tools/lint $(FILES)
