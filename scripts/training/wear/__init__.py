"""All the code that wears a line or a page, as presses, paper, copiers and scanners do."""
