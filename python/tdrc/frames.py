from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas


def to_frame(table: Mapping[str, Sequence[object]]) -> "pandas.DataFrame":
    """Columns as a pandas frame. A column "time" becomes its index, in UTC."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error

    frame = pandas.DataFrame({name: column for name, column in table.items() if name != "time"})
    if "time" in table:
        frame.index = pandas.DatetimeIndex([pandas.Timestamp(time) for time in table["time"]], name="time")
    return frame
