"""Files out: sheets, reports, drawings and exports."""
