"""faultline sim: replacement policies on a reference string."""
