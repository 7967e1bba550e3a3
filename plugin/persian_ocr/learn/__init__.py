"""Fine-tunes the recogniser on a book's lines, and writes a model folder.

Only this needs PyTorch.
"""

USUAL_STEPS = 900  # about three minutes on two idle cores
