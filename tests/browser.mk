# What needs a browser: the two pages' tests, the replay's benchmark, and the README's pictures.

.PHONY: browser-ready test-browser bench-replay pictures

IN_BROWSER = FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest

browser-ready:
	@tools/setup build run sim test web browser
	@$(MAKE) $(QUIETLY) all $(BUILD)/web/index.html

test-browser: browser-ready ## Test the replay page and the page of `make web` in headless Chromium
	@$(IN_BROWSER) tests/browser/replay.py tests/browser/web.py $(TESTS)

bench-replay: browser-ready ## Measure the replay page at 100,000 faults
	@$(IN_BROWSER) -s tests/browser/benchmark.py

pictures: browser-ready ## Make the pictures in docs/images again
	@$(IN_BROWSER) tests/browser/pictures.py
