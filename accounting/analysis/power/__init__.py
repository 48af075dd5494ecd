"""Generating units: their fuels and output, their missing tests, and their allowances."""
