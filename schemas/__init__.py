"""JSON Schemas of the project, the norm, the catalogue and the result."""
