"""What a norm is: its model, formulas, units, hooks and registry."""
