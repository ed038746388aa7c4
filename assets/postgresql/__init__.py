"""What makes PostgreSQL give the same answers as SQLite."""
