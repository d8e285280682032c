"""The register of the models' workbooks."""

from .annual_hours.workbook import ANNUAL_HOURS_WORKBOOK
from .contracts.workbook import CONTRACTS_WORKBOOK
from .profiles.workbook import PROFILES_WORKBOOK
from .week_types.workbook import WEEK_TYPES_WORKBOOK

WORKBOOKS = {
    workbook.model.name: workbook
    for workbook in (ANNUAL_HOURS_WORKBOOK, WEEK_TYPES_WORKBOOK, CONTRACTS_WORKBOOK, PROFILES_WORKBOOK)
}
EXAMPLES = {name: workbook for workbook in WORKBOOKS.values() for name in workbook.examples}
