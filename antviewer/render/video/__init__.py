"""Videos, GIFs and stills."""
