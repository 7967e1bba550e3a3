"""Adapters for OCRmyPDF, OCR-D and programs that call Tesseract."""
