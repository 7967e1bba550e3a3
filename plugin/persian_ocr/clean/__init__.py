"""Grey pixels in; out, even paper, ink, borders and a first type size."""
