# exercises/README.md says how an exercise is made.

.PHONY: test-exercises

test-exercises: ## Grade every exercise's hole, solution and wrong answers; TESTS='-k cow' picks some
	@tools/setup build run exercise test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest tests/exercise/matrix.py $(TESTS)
