"""The search behind `tools/find-cliffs`."""
