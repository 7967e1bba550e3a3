"""Files and folders in; out, their outputs and a report: plans, workers, state and atomic output."""
