"""The live picture and the mouse tools that act on it."""
