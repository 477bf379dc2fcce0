"""What a plot shows, as the core computed it: plain data, which the drawing modules only draw."""

from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

import numpy as np

from localqr._convert import Axis
from localqr._messages import Floats, Message, lines, under

Table = dict[str, Floats]


@dataclass(frozen=True)
class PlotAxis:
    """A predictor as an axis. Durations, and positions within a period, count in `unit`."""

    name: str
    scale: Axis
    is_periodic: bool
    unit: str
    unit_size: float

    @staticmethod
    def of(entries: Message) -> "PlotAxis":
        return PlotAxis(
            name=str(entries["name"]),
            scale=Axis(str(entries["kind"]), str(entries["zone"])),
            is_periodic=bool(entries["is_periodic"][0]),
            unit=str(entries["unit"]),
            unit_size=float(entries["unit_size"][0]),
        )

    def along(self, x: Floats) -> Any:
        """Positions on the axis: as dates, or in its unit."""
        if self.scale.kind in ("date", "time") and not self.is_periodic:
            return self.scale.restore(np.ascontiguousarray(x)).to_numpy(zero_copy_only=False)
        return x / self.unit_size


@dataclass(frozen=True)
class Panel:
    """`labels` name its group or its categories. `unit` is that of its bandwidths and slopes."""

    axes: list[PlotAxis]
    tables: dict[str, Table]
    labels: list[str]
    unit: str
    shares_bandwidth: bool
    line_labels: list[str]

    @staticmethod
    def of(entries: Message) -> "Panel":
        names = {name.partition(".")[0] for name in entries if "." in name}
        parts = {name: under(f"{name}.", entries) for name in names}
        axes = [PlotAxis.of(parts.pop(role)) for role in ("x", "x2") if role in names]
        return Panel(
            axes=axes,
            tables={
                name: {column: np.asarray(values) for column, values in part.items()}
                for name, part in parts.items()
            },
            labels=lines(entries["labels"]),
            unit=str(entries["unit"]),
            shares_bandwidth=bool(entries["shares_bandwidth"][0]),
            line_labels=lines(entries["line_labels"]),
        )

    def split(self, name: str, by: str = "tau") -> list[Table]:
        """A table in parts, one for each value of a column, in their order."""
        table = self.tables[name]
        starts = np.flatnonzero(np.diff(table[by])) + 1
        columns = (np.split(values, starts) for values in table.values())
        return [dict(zip(table, part, strict=True)) for part in zip(*columns, strict=True)]


@dataclass(frozen=True)
class Picture:
    """`middle` and `listed` are positions in `tau`: of the median's level, and of a legend's."""

    layout: str
    tau: Floats
    middle: int
    listed: list[int]
    is_mean: bool
    response: str
    limits: list[float]
    note: str
    panels: list[Panel]

    @staticmethod
    def of(response: Message) -> "Picture":
        panels = takewhile(bool, (under(f"panel{number}.", response) for number in count(1)))
        return Picture(
            layout=str(response["layout"]),
            tau=np.asarray(response["tau"]),
            middle=int(response["middle"][0]),
            listed=[int(level) for level in response["listed"]],
            is_mean=bool(response["is_mean"][0]),
            response=str(response["response"]),
            limits=[float(limit) for limit in response["limits"]],
            note=str(response["note"]),
            panels=[Panel.of(entries) for entries in panels],
        )
