"""Signs as they are drawn in; out, words in logical order and in one language's codes."""
