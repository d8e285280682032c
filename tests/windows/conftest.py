"""These tests need the bundle's own Python. `.ci/windows` builds it, and runs them there under Wine."""

import os

collect_ignore_glob = [] if "STAFFPLAN_BUNDLE" in os.environ else ["test_*.py"]
