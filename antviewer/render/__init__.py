"""A frame to pixels. The window and the videos share all of it."""
