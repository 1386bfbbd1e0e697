"""faultline doctor: what this machine lacks."""
