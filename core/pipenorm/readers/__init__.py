"""Files in: projects as TOML, JSON and spreadsheets."""
