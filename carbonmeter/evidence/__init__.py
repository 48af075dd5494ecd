"""The evidence pack: writing one, and checking one with no database. See docs/evidence.md."""
