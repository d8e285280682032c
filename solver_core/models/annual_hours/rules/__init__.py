"""One file for each rule, with all that the fast method knows of it. `interface` says what that is."""
