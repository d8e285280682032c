"""Run by every Python that the tests start, so that its errors reach the tests' log."""

import logging
import os

if path := os.environ.get("STAFFPLAN_TEST_LOG"):
    logger = logging.getLogger("staffplan")
    logger.addHandler(logging.FileHandler(path, encoding="utf-8", delay=True))
    # As without a handler, errors also go to standard error.
    logger.addHandler(logging.lastResort)
