"""From a tender to the cheapest new system that does the job. `run.design` leads through the other modules."""
