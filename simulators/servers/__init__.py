"""A server for each protocol. They encode on their own, so a decoding fault cannot cancel out."""
