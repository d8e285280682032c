"""Charts in the stand-in for Excel. Each is kept as a dictionary of what was set."""

from openpyxl.utils import get_column_letter

from tests.support.excel.strict import CALLS, Strict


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
        self._record.append({"row": anchor.impl._target[1] - 1, "series": series})
        return Chart(self._record[-1], self._record)


class Chart(Recorder):
    title = property(None, lambda self, text: self._record.update(title=text))
    series = property(lambda self: ChartSeriesCollection(self._record["series"]))
    legend = property(lambda self: ChartLegend({}))
    category_axis = property(lambda self: ChartAxis({}))
    value_axis = property(lambda self: ChartAxis({}))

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
    pass


class ChartLegend(Recorder):
    pass
