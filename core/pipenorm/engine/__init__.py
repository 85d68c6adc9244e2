"""The calculation: network, flows, sizes, pressures and checks. It names no norm."""
