"""What the models learn from: its sources, its split, and the text that is drawn."""
