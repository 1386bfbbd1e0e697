"""faultline bench: what paging costs."""
