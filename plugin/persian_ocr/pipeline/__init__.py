"""A scan and options in, a Page out: the run of the stages."""
