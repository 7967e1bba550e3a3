"""The sheet network: where the paper and the gutter are in a picture."""
