"""The long-running halves of the product, and the demo that joins them."""
