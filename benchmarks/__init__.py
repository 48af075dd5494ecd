"""Each module measures one thing beside its baseline. See docs/benchmarks.md."""
