"""Charts in the stand-in for Excel. Each is kept as a dictionary of what was set."""

from types import SimpleNamespace

from openpyxl.utils import get_column_letter

from tests.support.excel.strict import CALLS, Strict

APPSCRIPT = SimpleNamespace(k=SimpleNamespace(category_scale=object()))


def _reference(cells, column, first_row):
    letter = get_column_letter(column)
    return f"'{cells._page().title}'!${letter}${first_row}:${letter}${cells._target[3]}"


class Recorder(Strict):
    def __init__(self, record, owner=None):
        self._record, self._owner = record, owner

    def set(self, **values):
        given = {
            name: value for name, value in values.items() if isinstance(value, str | int | float | tuple)
        }
        CALLS.extend(given)  # one call to Excel each
        self._record.update(given)


class Charts(Recorder):
    """The owner holds what every new chart's record starts with."""

    def __iter__(self):
        return (Chart(record, self._record) for record in self._record)

    def __len__(self):
        return len(self._record)

    def add(self, left, top, width, height, chart_type, source, plot_by, name, anchor, style):
        CALLS.extend(["top", "left", "source", "type", "style"])
        assert plot_by == "columns"
        first, header, last, _ = source._target
        series = [
            {"values": _reference(source, column, header + 1), "chart_type": chart_type}
            for column in range(first, last + 1)
        ]
        self._record.append({"row": anchor.impl._target[1] - 1, "series": series, **self._owner})
        return Chart(self._record[-1], self._record)


class Chart(Recorder):
    title = property(None, lambda self, text: self._record.update(title=text))
    series = property(lambda self: ChartSeriesCollection(self._record["series"]))
    legend = property(lambda self: ChartLegend({}))
    category_axis = property(lambda self: self._axis("category_axis"))
    value_axis = property(lambda self: self._axis("value_axis"))

    def _axis(self, name):
        return ChartAxis(self._record.setdefault(name, {}), self._record["system"])

    def set_x_axis_values(self, cells):
        self._record["labels"] = _reference(cells, *cells._target[:2])

    def delete(self):
        self._owner.remove(self._record)


class ChartSeriesCollection(Recorder):
    def __iter__(self):
        return map(ChartSeries, self._record)


class ChartSeries(Recorder):
    pass


class ChartAxis(Recorder):
    """The owner is the system. Over dates, an axis is one of days unless it is told otherwise."""

    @property
    def api(self):
        def choose(kind, text):
            self._record["is_text"] = kind == text

        if self._owner == "macOS":
            setter = SimpleNamespace(set=lambda kind: choose(kind, APPSCRIPT.k.category_scale))
            return SimpleNamespace(category_type=setter)
        return type("Axis", (), {"CategoryType": property(id, lambda _, kind: choose(kind, 2))})()


class ChartLegend(Recorder):
    pass
