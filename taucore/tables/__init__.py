"""Many correlators at once: which ones a table holds, and how their work is cut up and run."""
