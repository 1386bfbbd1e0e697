.PHONY: debug

debug: ## Boot under gdb; ARGS='--add prog.c -- /prog' picks the program
	@tools/setup build run debug --also add
	@$(MAKE) $(QUIETLY) $(BUILD)/kernel.elf $(BUILD)/checked/kernel.elf $(BUILD)/programs.cpio \
		$(BUILD)/compile_commands.json
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) tools/faultline debug $(ARGS)
