"""Searches that misbehave, for the process that watches over them."""

import os
import time
from dataclasses import replace

from staffplan.solver_core.annual_hours.search import auto


def _plan_without_proof(problem, run):
    auto.search(problem, replace(run, report=lambda update: run.report(replace(update, bound=0.0))))


def hang(problem, run):
    time.sleep(600)


def plan_then_hang(problem, run):
    _plan_without_proof(problem, run)
    print("noise from a library", flush=True)
    time.sleep(600)


def plan_then_die(problem, run):
    _plan_without_proof(problem, run)
    os._exit(9)


def crash(problem, run):
    raise ZeroDivisionError


def break_the_rules(problem, run):
    def report(update):
        run.report(
            replace(update, draft=update.draft and replace(update.draft, hours=2 * update.draft.hours))
        )

    auto.search(problem, replace(run, report=report))
