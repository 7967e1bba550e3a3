"""The contract between the layout network and its training: scale, and what each output means."""

TYPE_SIZE = 14  # px of input from the top of alef to the foot of the descenders, for body text
MULTIPLE = 32  # the input's sides are multiples of this

CELL = 4  # px on a side: the network takes a cell's pixels as planes, and answers for each cell
PLANES = 24  # its 16 pixels of grey, then 4 of Cr and 4 of Cb at half the resolution

# The stride and the dilation of each encoder layer, by scale from the finest.
DOWN = (((1, 1), (1, 1)), ((2, 1), (1, 1)), ((2, 1), (1, 1)), ((2, 1), (1, 1), (1, 2)))

SIZE = 0  # log of the line's type size over TYPE_SIZE
LIGHT = 1  # logit: the line is lighter than its ground
HEADING = 2  # logit: the line is a heading
TURN = slice(3, 8)  # softmax: no text, then text turned 0, 1, 2, 3 quarters counter-clockwise
AREA = slice(8, 13)  # softmax: none, picture, drawing, table, formula
CORE = slice(13, 17)  # logits, for each quarter of the cell, row by row: it is in a line's core
COUNT = 17

# The core is a band along the line, between two heights above its baseline, in type sizes.
CORE_TOP, CORE_BOTTOM = 0.37, -0.03
STRIDE = 2  # px of input for each px of the map of cores
