"""The door for mappings, pairs and data frames, with their counts."""
