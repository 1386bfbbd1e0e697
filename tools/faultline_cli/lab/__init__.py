"""faultline lab: the experiments."""
