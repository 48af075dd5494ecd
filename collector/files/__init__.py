"""Users' files, as plants really keep them. docs/files.md says what is understood."""
