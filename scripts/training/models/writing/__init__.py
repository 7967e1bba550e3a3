"""The network that tells writing from what only looks like it."""
