"""Pages and pixels in; out, the bytes of a format. There is one module or folder for each."""
