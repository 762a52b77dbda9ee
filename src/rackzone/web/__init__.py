"""The planner's page: a local server that turns requests into library calls, and the files that the browser runs."""
