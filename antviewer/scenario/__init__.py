"""What a user describes: parameters, edits, scenario files and presets."""
