# The part of `faultline quiz` that runs the kernel's own code. It shares the simulator's objects.

QUIZ_OBJECTS := $(patsubst %.c,$(BUILD)/sim/%.o,$(POLICY_SOURCES) lib/format.c)

all: $(BUILD)/faultline-quiz

$(BUILD)/faultline-quiz: tools/quiz/main.c lib/apportion.c $(BUILD)/policies.c $(QUIZ_OBJECTS) \
		lib/apportion.h mm/policy.h
	$(CC) $(SIM_CFLAGS) $(filter-out %.h,$^) -o $@

.PHONY: test-quiz

test-quiz: ## Check the quiz's answers on each topic over a thousand seeds
	@QUIZ_SEEDS=1000 $(MAKE) $(QUIETLY) test TESTS=tests/quiz/test_quiz_answers.py
