"""PDF/A-2b (ISO 19005-2): mending what can be mended, and claiming it only for a file that passes.

The checks err on the strict side. What they cannot judge counts as an obstacle, unless the file
that it came from claimed PDF/A already. The tests hold them against veraPDF.
"""


class Obstacle(Exception):
    """What keeps a file from conforming. Its text follows the words "it has"."""

    index: int | None = None  # of its page, from 0
    drawn = False  # whether it is in the page's content, so that rendering the page removes it
