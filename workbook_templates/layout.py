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
    them:
    `part` is the problem's name for those, and `noun` the planner's.
    """

    sheet: str
    cell: Column
    complete: bool = True
    by_heading: bool = False
    part: str | None = None
    noun: str = "name"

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
    # Sheets that a planner may expect to count, and is told do not.
    not_read: Sequence[str] = ()


SETTINGS = InputSheet(
    "Settings",
    "settings",
    "The rules of the agreement, and how to solve. A blank rule is off.",
    [
        Column("Setting", "setting", Kind.TEXT, "The setting's name.", required=True),
        Column("Value", "value", Kind.TEXT, "Blank takes the default, or turns a rule off.", required=True),
    ],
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
