"""What the collector's benchmarks share: plans, meters, and the real command on a real database."""
