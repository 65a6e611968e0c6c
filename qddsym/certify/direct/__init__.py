"""Lower bounds on orders, by computing that every shorter coefficient is zero."""
