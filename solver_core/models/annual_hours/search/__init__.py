"""The fast method. `auto` sets out the stages; docs/annual-hours.md explains why they work."""
