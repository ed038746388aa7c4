"""On-bottom stability of pipelines."""
