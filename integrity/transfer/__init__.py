"""What the import and export pages stand on: uploads that wait for their commit, forms, and jobs."""
