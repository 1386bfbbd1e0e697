# compile_commands.json tells clangd, and so an editor, how each C file is compiled. clangd looks
# for it in build/.

all: | $(BUILD)/compile_commands.json

C_FILES = $(sort $(shell find docs drivers kernel lib mm tests tools user -name '*.c' \
	! -path '*/node_modules/*'))
LINUX_GUEST_FILES = $(filter docs/% tests/debug/% tests/linux/% tests/samples/% tools/bench/%,$(C_FILES))
PROGRAM_FILES = $(filter user/% lib/replay/% tests/cases/% tests/guest/%,$(C_FILES))
HOST_FILES = $(filter-out $(LINUX_GUEST_FILES) $(PROGRAM_FILES) $(KERNEL_SOURCES),$(C_FILES))

# clangd is clang, which doesn't know gcc's -mpreferred-stack-boundary.
as_clang = clang --target=i386-elf $(filter-out -mpreferred-stack-boundary=% -Werror,$1)

# $(call entries,COMMAND,FILES): shell commands that print a line of JSON for each file.
entries = for file in $2; do \
	printf '{"directory": "%s", "file": "%s", "command": "%s -c %s"},\n' \
		"$$here" $$file '$1' $$file; done

$(BUILD)/compile_commands.json: FORCE
	@mkdir -p $(@D)
	@here=$$(pwd -P | sed 's/["\\]/\\&/g'); { \
		echo '['; \
		$(call entries,$(call as_clang,$(CHECKED_KERNEL_CFLAGS)),$(filter %.c,$(KERNEL_SOURCES))); \
		$(call entries,$(call as_clang,$(USER_CFLAGS)),$(PROGRAM_FILES)); \
		$(call entries,clang --target=i686-linux-gnu -I. -isystem /usr/i686-linux-gnu/include,$(LINUX_GUEST_FILES)); \
		$(call entries,clang $(filter-out -Werror,$(SIM_CFLAGS)),$(HOST_FILES)); \
	} | sed '$$s/,$$/]/' > $@.$$$$ && { cmp -s $@.$$$$ $@ && rm $@.$$$$ || mv $@.$$$$ $@; }
