"""The frame in which training lines are drawn and worn."""

SIZE = 40  # px from the top of alef to the foot of the descenders
ROWS, BASELINE = 104, 68  # px: a drawn line's height, and its baseline from the top
