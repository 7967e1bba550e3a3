"""Line pictures to words. Only this package knows Tesseract."""
