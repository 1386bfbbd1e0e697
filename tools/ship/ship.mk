# Installing, and the Debian package.

PREFIX ?= /usr/local

# Whatever `all` makes is shipped, and so are the programs' symbols, for gdb.
all:
	$(call remember,$(BUILD)/products,$(patsubst $(BUILD)/%,%,$(filter $(BUILD)/%,$^)) $(USER_PROGRAMS:%=user/%))

.PHONY: install uninstall deb

# The folders travel in the environment, where no character of their names needs quoting.
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DESTDIR := $(DESTDIR)

install: ## Install under PREFIX (/usr/local), staged in DESTDIR if that is set
	@tools/setup build run sim
	@$(MAKE) $(QUIETLY) all
	@$(PYTHON) -B tools/ship/install.py install '$(BUILD)'

uninstall: ## Remove what `make install` put under PREFIX
	@$(PYTHON) -B tools/ship/install.py uninstall

deb: ## Make a Debian package in build/
	@tools/setup build run sim deb
	@$(MAKE) $(QUIETLY) all
	@tools/ship/make-deb '$(BUILD)'
