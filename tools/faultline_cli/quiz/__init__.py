"""faultline quiz: problems on paging, with worked answers."""
