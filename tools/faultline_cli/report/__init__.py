"""faultline report: the page that replays a trace."""
