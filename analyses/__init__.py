"""What the records mean: engineering methods, checks and stored runs."""
