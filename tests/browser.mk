# What needs a browser: the replay page's tests and benchmark, and the README's pictures.

.PHONY: browser-ready test-browser bench-replay pictures

IN_BROWSER = FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest

browser-ready:
	@tools/setup build run test browser
	@$(MAKE) $(QUIETLY) all

test-browser: browser-ready ## Test the replay page in headless Chromium
	@$(IN_BROWSER) tests/browser/replay.py $(TESTS)

bench-replay: browser-ready ## Measure the replay page at 100,000 faults
	@$(IN_BROWSER) -s tests/browser/benchmark.py

pictures: browser-ready ## Make the pictures in docs/images again
	@$(IN_BROWSER) tests/browser/pictures.py
