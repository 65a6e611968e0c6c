"""Upper bounds on orders: words whose coefficients are not zero."""
