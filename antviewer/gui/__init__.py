"""The window: canvas, mouse tools, panels, and the thread that runs the model."""
