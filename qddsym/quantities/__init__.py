"""Reading numbers, times and angles exactly."""
