"""faultline exercise: working trees with a hole in the kernel, and their grading."""
