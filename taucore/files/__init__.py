"""What taucore reads and writes: tables in five formats, request files, and checkpoints."""
