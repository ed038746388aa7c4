"""What is known: records, their forms, the as-found state, units, importing and exporting."""
