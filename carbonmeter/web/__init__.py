"""The HTTP API and the pages. See docs/api.md."""
