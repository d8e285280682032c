"""What every search is built from: the solver, linear models, the work budget and the incumbent."""
