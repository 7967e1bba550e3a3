"""A true Page and a found one in, whoever made either; out, the figures of their difference."""
