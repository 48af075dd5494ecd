"""A site's books in the database: what commands and routes read and change. See docs/records.md."""
