"""What becomes of the text that a PDF page already has."""
