"""Everything that speaks SQL. docs/storage.md describes the tables."""
