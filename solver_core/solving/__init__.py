"""The way in: the register of models, the search process, results and replanning."""
