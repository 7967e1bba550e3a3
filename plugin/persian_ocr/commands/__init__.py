"""Command-line arguments in; out, files, messages and an exit code."""
