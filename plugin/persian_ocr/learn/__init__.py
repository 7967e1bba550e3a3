"""Lines and their text in; a model folder out. This is the only code that needs PyTorch."""
