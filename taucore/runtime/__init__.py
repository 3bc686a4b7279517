"""What surrounds a long computation: its limits, its progress bar, and its saved stages."""
