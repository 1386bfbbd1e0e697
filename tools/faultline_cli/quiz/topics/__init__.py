"""One file for each kind of problem. Each function here takes dice and gives a Problem."""
