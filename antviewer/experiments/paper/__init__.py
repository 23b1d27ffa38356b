"""Every experiment of the paper, with a verdict on each of its claims."""
