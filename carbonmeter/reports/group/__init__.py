"""What a group's documents have beyond those of a single site."""
