"""Why no plan exists, in a planner's words. Each statement here is proven, by arithmetic or by the solver."""

from .demand import explain_demand
from .employments import explain_employments, impossible_employments
from .steps import impossible_steps
from .totals import can_be_met, total_hours, what_is_missed

__all__ = [
    "can_be_met",
    "explain_demand",
    "explain_employments",
    "impossible_employments",
    "impossible_steps",
    "total_hours",
    "what_is_missed",
]
