"""What the calculation sheets and reports say. `integrity.documents` lays it out."""
