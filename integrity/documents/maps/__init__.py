"""A `Map` block, drawn by Leaflet on a page and by matplotlib in a file, over the same coastline."""
