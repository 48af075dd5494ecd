"""The figures of the moment, computed once for all who watch."""
