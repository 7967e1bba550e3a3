"""Time, memory and accuracy, beside Tesseract alone."""
