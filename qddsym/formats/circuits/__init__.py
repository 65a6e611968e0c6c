"""Reading circuits and device files, and choosing the window that `order` reads."""
