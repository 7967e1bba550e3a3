"""Lines and their text in; a model folder out. This is the only code that needs PyTorch."""

USUAL_STEPS = 900  # about three minutes on two idle cores
