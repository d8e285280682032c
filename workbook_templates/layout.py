"""How input sheets are declared. Templates, reading, messages and the reference page all come from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from staffplan.solver_core.checks import LARGEST

FORMAT_VERSION = 1
# Hidden names: the first holds the format version, the second marks a sheet as one that we may replace.
FORMAT_NAME = "Staffplan_Format"
RESULT_NAME = "Staffplan_Result"


class Kind(Enum):
    TEXT = auto()
    NAME = auto()  # matched whatever its case or spacing
    LABEL = auto()  # a week or period: number, text or date
    NUMBER = auto()
    WHOLE = auto()
    HOURS = auto()
    SHARE = auto()
    YES_NO = auto()
    MARK = auto()  # yes, a tick or any amount
    CHOICE = auto()
    HOURS_OR_WORD = auto()
    ANY = auto()  # read once it is known what it stands for


@dataclass(frozen=True)
class Column:
    """A column or setting. `field` is the problem's name for it; `among`, the sheets it names keys of."""

    heading: str
    field: str
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    default: object = None
    least: float = 0
    most: float = LARGEST
    choices: Sequence[str] = ()
    among: Sequence[str] = ()


@dataclass(frozen=True)
class Across:
    """A column for each key of another sheet. With `complete`, none may be missing.

    With `by_heading` the names are that sheet's own further headings. A sheet that names itself so defines
    them: `part` is the problem's name for those, and `noun` the planner's.
    """

    sheet: str
    cell: Column
    complete: bool = True
    by_heading: bool = False
    part: str | None = None
    noun: str = "name"
    # A blank is left out, not taken as 0.
    sparse: bool = False
    # Other columns of figures are not taken for misspelt ones.
    among_others: bool = False

    @property
    def described(self) -> str:
        return f"One for each {self.noun}" + f" on {self.sheet}" * (self.part is None)


@dataclass(frozen=True)
class InputSheet:
    """The first column is the key. `part` is the problem's name for the rows."""

    name: str
    part: str
    purpose: str
    columns: Sequence[Column]
    across: Across | None = None
    optional: bool = False
    most_rows: int = 100_000
    # How many columns make up the key, where rows are looked up by it.
    keys: int = 1


@dataclass(frozen=True)
class SettingGroup:
    """`part` is the attribute of the problem that holds these; "" for the problem itself."""

    title: str
    part: str
    settings: Sequence[Column]


@dataclass(frozen=True)
class Layout:
    sheets: Sequence[InputSheet]
    settings: Sequence[SettingGroup]
    # The result sheets' columns from which all else in a plan follows.
    plan_sheets: Sequence[InputSheet]
    actuals: InputSheet | None = None
    actuals_noun: str = "week"


SETTINGS = InputSheet(
    "Settings",
    "settings",
    "The rules of the agreement, and how to solve. A blank rule is off.",
    [
        Column("Setting", "setting", Kind.TEXT, "The setting's name.", required=True),
        Column("Value", "value", Kind.TEXT, "Blank takes the default, or turns a rule off.", required=True),
    ],
)


SCENARIOS = InputSheet(
    "Scenarios",
    "scenarios",
    "What if? One change a row; rows with the same name go together. Compare solves each beside the base.",
    [
        Column("Scenario", "scenario", Kind.NAME, "A name, such as Busy year.", required=True),
        Column("Sheet", "sheet", Kind.TEXT, "An input sheet, or Settings.", required=True),
        Column("Row", "row", Kind.TEXT, "A name from that sheet's first column, or All.", required=True),
        Column("Column", "column", Kind.TEXT, "A heading on that sheet. Blank: every column of figures."),
        Column("Value", "value", Kind.ANY, "The new value, or a factor such as x1.1. Blank clears the cell."),
    ],
    optional=True,
)
MOVE_HOLIDAYS = Column(
    "Move holidays",
    "move_holidays",
    Kind.YES_NO,
    "yes: a replan may move holidays that have not begun.",
    default=False,
)


def solving_settings(methods: Sequence[str], default_gap: float) -> SettingGroup:
    return SettingGroup(
        "Solving",
        "options",
        [
            Column(
                "Time limit",
                "time_limit",
                Kind.NUMBER,
                "The longest that a solve may take.",
                "seconds",
                default=30.0,
                least=0.1,
                most=604_800,
            ),
            Column(
                "Stop at gap",
                "stop_at_gap",
                Kind.SHARE,
                "Stop once the plan is proven to be this close to the best possible.",
                "%",
                default=default_gap,
                most=0.99,
            ),
            Column(
                "Method",
                "method",
                Kind.CHOICE,
                "auto is the fast one; the others follow the published paper.",
                default="auto",
                choices=methods,
            ),
            Column("Seed", "seed", Kind.WHOLE, "Another number makes the search try other plans.", default=0),
        ],
    )


CURRENCY = Column(
    "Currency", "currency", Kind.TEXT, "A sign or code to show with costs, such as € or CHF.", default=""
)
