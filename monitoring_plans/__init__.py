"""The monitoring plan, and the vocabulary that the other packages share."""
