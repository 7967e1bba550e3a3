"""Line pictures in; out, words with boxes and confidence. Only this package knows Tesseract."""
