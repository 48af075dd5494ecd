"""A module for each subject: pure formulas at the top, their declarations below."""
