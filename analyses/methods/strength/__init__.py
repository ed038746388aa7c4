"""Design checks of a pipeline: wall, pressure, buckling, spans, welds and laying (Arévalo Loor 2004)."""
