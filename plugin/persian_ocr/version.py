"""The release number, which the build and every writer read from here."""

__version__ = "0.4.0"
