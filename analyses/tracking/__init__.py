"""What follows from the verdicts and the findings: anomalies, due dates and risk."""
