# The kernel in a browser. Only these rules need Node.js and npm.

WEB_LIBRARIES := $(BUILD)/web-libraries

.PHONY: web

web: ## Make build/web/index.html, which runs the kernel in a browser
	@tools/setup build run web
	@$(MAKE) $(QUIETLY) $(BUILD)/web/index.html
	@echo 'Open $(BUILD)/web/index.html in a browser, or copy its folder to a web host.'

# npm checks each library against the hash in the lock file, and runs none of its scripts.
$(WEB_LIBRARIES)/installed: tools/web/package.json tools/web/package-lock.json
	@mkdir -p $(@D)
	cp $^ $(@D)
	cd $(@D) && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >/dev/null
	touch $@

$(BUILD)/web/index.html: $(BUILD)/kernel.elf $(BUILD)/programs.cpio $(WEB_LIBRARIES)/installed \
		$(wildcard tools/web/* tools/replay/*) tools/faultline_cli/report/page.py
	PYTHONPATH=tools $(PYTHON) tools/web/build_page.py $(BUILD) $(WEB_LIBRARIES)/node_modules $(@D)
