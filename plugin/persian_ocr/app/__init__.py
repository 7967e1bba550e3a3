"""The whole product in a browser window: a local server over `archive`, and its page."""
