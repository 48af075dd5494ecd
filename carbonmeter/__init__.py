"""The application: commands, store, jobs, pages and reports."""

__version__ = "0.2.0"
