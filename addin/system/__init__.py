"""The machine: its cores, its folders, the log, and a cluster."""
