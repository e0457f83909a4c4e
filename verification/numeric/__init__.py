"""From the two sides at single points (`comparison`) to a verdict and its region. Start with `survey`."""
