"""One file for each rule, with all that the fast method knows of it. rule.py has the interface."""
