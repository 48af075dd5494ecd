"""Alerts: what causes them, their course, and sending them. See docs/alerts.md."""
