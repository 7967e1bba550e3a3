"""The command-line programs: they turn arguments into files, messages and an exit code."""
