"""Week types with demand spikes (Sureshkumar and Pillai 2012)."""
