"""Tools for developers: page generation, training and benchmarks. Not part of the wheel."""
