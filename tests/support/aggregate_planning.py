"""The contracts model as a textbook would write it, in hours. It shares only the problem with ours."""

import highspy

from staffplan.solver_core.engine.threads import on_own_thread


def least_cost(problem):
    """None if there is no plan. The opening stock must be within the limit."""
    return on_own_thread(lambda: _solve(problem))


def _solve(problem):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    count = len(problem.periods)
    terms = {row.period: row for row in problem.period_terms}

    def term(t, name):
        own = getattr(terms.get(problem.periods[t]), name, None)
        return getattr(problem, name) if own is None else own

    def whole(cost, most=None):
        """A cost of None bars it."""
        return model.addIntegral(
            0, 0 if cost is None else highspy.kHighsInf if most is None else most, cost or 0
        )

    placed = [[] for _ in range(count)]
    for product in problem.products:
        made = [whole(product.unit_cost) for _ in range(count)]
        stock = product.opening_stock
        for t in range(count):
            held = whole(product.holding_cost, product.stock_limit)
            owed = whole(product.backorder_cost if t < count - 1 else None)
            model.addConstr(
                held - owed == made[t] + whole(product.subcontract_cost) + stock - product.demand[t]
            )
            stock = held - owed
        model.addConstr(stock >= product.closing_stock)
        for stage in (stage for stage in problem.stages if product.unit_times.get(stage.name)):
            offered = {c.name: c for c in problem.contracts if c.stage == stage.name and c.product is None}
            offered |= {
                c.name: c for c in problem.contracts if (c.stage, c.product) == (stage.name, product.name)
            }
            signed = [
                (range(t, t + c.length), whole(c.wage * c.length + c.training_cost))
                for c in offered.values()
                for t in range(count - c.length + 1)
            ]
            running = [
                r for r in problem.running_contracts if (r.product, r.stage) == (product.name, stage.name)
            ]
            for t in range(count):
                temporary = sum(workers for periods, workers in signed if t in periods)
                temporary += sum(r.workers for r in running if r.last_period >= problem.periods[t])
                placed[t].append(regular := whole(0))
                overtime = model.addVariable(obj=problem.overtime_cost)
                model.addConstr(overtime <= term(t, "overtime_limit") * regular)
                time = term(t, "working_time")
                model.addConstr(
                    product.unit_times[stage.name] * made[t]
                    <= (time * regular + overtime) * (1 / stage.regular_time_factor)
                    + time / stage.temporary_time_factor * temporary
                )
    growth = 0
    for t in range(count):
        growth = whole(problem.hiring_cost) - whole(problem.layoff_cost) + growth
        staff = whole(problem.regular_wage)
        model.addConstr(staff == growth + term(t, "regular_workers"))
        model.addConstr(staff >= sum(placed[t]))
    model.run()
    is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getInfo().objective_function_value if is_solved else None
