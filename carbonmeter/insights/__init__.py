"""The views that pages show, cut from the one calculation."""
