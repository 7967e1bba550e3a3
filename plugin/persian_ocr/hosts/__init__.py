"""The calls of OCRmyPDF, OCR-D and Tesseract's users in; out, the files that each expects."""
