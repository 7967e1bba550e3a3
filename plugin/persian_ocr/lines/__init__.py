"""Line paths and the upright page in; out, text lines that each own their ink, and the rules."""
