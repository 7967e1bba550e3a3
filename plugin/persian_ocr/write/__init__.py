"""One module for each output format. Writers see only Pages and pixels."""
