"""Building solutions, and improving them."""
