"""Metal loss and dents: what a defect still holds, how fast it grows, and how two surveys compare."""
