"""Keeping an installation alive: standbys, backups, copies for SQL, and the doctor."""
