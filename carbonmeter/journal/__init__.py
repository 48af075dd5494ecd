"""A site's journal: its plans, its records and its audit log in one. It needs no database."""
