"""A simulated plant that serves any plan over the real protocols. See docs/simulators.md."""
