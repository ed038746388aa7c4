"""What a hurricane did at each site, and how high the waves of a return period are."""
