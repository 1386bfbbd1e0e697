# The programs. user/NAME.c, or the folder user/NAME/, becomes $(BUILD)/user/NAME, with debug
# information, and the file NAME in $(BUILD)/programs.cpio, which keeps only the symbol table.

# Unlike the kernel, a program may use floating point. Freestanding, clang wants main declared.
# Small code is fewer pages to fault in.
USER_CFLAGS := $(filter-out -mgeneral-regs-only -Wmissing-prototypes,$(TARGET_CFLAGS)) \
	-Os -fno-omit-frame-pointer -ffunction-sections -fdata-sections
USER_LDFLAGS := -m elf_i386 -static --gc-sections -z noexecstack -z max-page-size=4096 \
	-T user/program.ld

USER_LIBRARY := $(sort $(wildcard user/lib/*.c)) lib/format.c lib/quantity.c lib/string.c
USER_SOURCES := $(sort $(filter-out $(USER_LIBRARY),$(wildcard user/*.c user/*/*.c)))
USER_PROGRAMS := $(sort $(foreach s,$(USER_SOURCES:.c=),$(word 2,$(subst /, ,$s))))
GUEST_TEST_SOURCES := $(sort $(wildcard tests/guest/*.c))

user_objects = $(1:%.c=$(BUILD)/programs/%.o)
USER_OBJECTS := $(call user_objects,$(USER_LIBRARY) $(USER_SOURCES) $(GUEST_TEST_SOURCES))

.PHONY: guest-tests
all: $(BUILD)/programs.cpio
guest-tests: $(GUEST_TEST_SOURCES:%.c=$(BUILD)/%)

$(BUILD)/programs/compile: FORCE
	$(call remember,$@,$(TARGET_CC) $(USER_CFLAGS))

$(BUILD)/programs/link: FORCE
	$(call remember,$@,$(TARGET_LD) $(USER_LDFLAGS) $(LIBGCC) $(USER_LIBRARY) $(USER_SOURCES))

$(USER_OBJECTS): $(BUILD)/programs/%.o: %.c $(BUILD)/programs/compile
	@mkdir -p $(@D)
	$(TARGET_CC) $(USER_CFLAGS) -MMD -MP -c $< -o $@

# $(call user_program,PATH): the rule that links $(BUILD)/PATH from PATH.c or PATH/*.c.
define user_program
$(BUILD)/$1: $(call user_objects,$(sort $(wildcard $1.c $1/*.c)) $(USER_LIBRARY)) \
		user/program.ld $(BUILD)/programs/link
	@mkdir -p $$(@D)
	$$(TARGET_LD) $$(USER_LDFLAGS) $$(filter %.o,$$^) $$(LIBGCC) -o $$@
endef
$(foreach p,$(USER_PROGRAMS:%=user/%) $(GUEST_TEST_SOURCES:.c=),$(eval $(call user_program,$p)))

# Times, owners and modes are fixed so that the same source gives the same archive.
$(BUILD)/programs.cpio: $(USER_PROGRAMS:%=$(BUILD)/user/%) user/user.mk
	@rm -rf $@.files && mkdir $@.files && cp $(filter-out %.mk,$^) $@.files
	@cd $@.files && $(CROSS)strip --strip-debug ./* && chmod 755 ./* && TZ=UTC0 touch -t 197001010000 ./*
	(cd $@.files && printf '%s\n' $(USER_PROGRAMS) | cpio -o -H newc -R 0:0 --reproducible --quiet) > $@.new
	@mv $@.new $@ && rm -r $@.files

-include $(USER_OBJECTS:.o=.d)
