"""Readings in: from devices through the disk spool, and from users' files."""
