"""Methods and defaults on checked problems. Nothing here knows of graphs, tables or SciPy."""
