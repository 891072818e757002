"""Settle what a file's period labels mean, taken together."""

from __future__ import annotations

from itertools import pairwise

from base_model.errors import FileError
from base_model.series import headings
from base_model.series.labels import Label, is_date, parse_label
from base_model.series.options import Options
from base_model.series.table import Position, Table, quoted

_LONGEST_SPAN_OF_SHORT_YEARS = 90


def not_a_period(table: Table, position: Position, text: str) -> FileError:
    return table.error(
        position,
        f"{quoted(text)} is not a period." if text else "the period is missing.",
        "Write periods like 2020Q1, 2020-01, 2020 or 2020-01-31, and keep one table to a file "
        "or sheet. If the periods are in another column, name it with period_column=.",
    )


def settle_periods(
    table: Table, places: dict[str, Position], heading: str, options: Options
) -> dict[str, Label]:
    """Give each label a definite frequency and date, or refuse the first that has none."""
    labels = {}
    for text, position in places.items():
        label = parse_label(text, numeric=True)
        if label is None:
            raise not_a_period(table, position, text)
        labels[text] = label
    _check_counts(table, places, labels, heading)
    _check_centuries(table, places, labels)
    labels |= _settle_day_order(table, places, labels, options.day_first)
    labels |= _settle_quarter_or_month(table, places, labels, heading, options)
    return labels


def _check_counts(
    table: Table, places: dict[str, Position], labels: dict[str, Label], heading: str
) -> None:
    counts = [text for text, label in labels.items() if label.kind == "counted"]
    other_unit = heading in headings.PERIOD and heading not in headings.COUNT
    if counts and (other_unit or len(counts) < len(labels)):
        dated = [text for text in labels if labels[text].kind != "counted"]
        odd = dated[0] if 0 < len(dated) < len(counts) else counts[0]
        raise table.error(
            places[odd],
            f"{quoted(odd)} is not a period like the others.",
            "Either date every row, or count quarters 1, 2, 3 under the heading 'quarter'.",
        )


def _check_centuries(table: Table, places: dict[str, Position], labels: dict[str, Label]) -> None:
    years = {text: label.year for text, label in labels.items() if label.short_year}
    if years and max(years.values()) - min(years.values()) > _LONGEST_SPAN_OF_SHORT_YEARS:
        text = max(years, key=years.__getitem__)
        raise table.error(
            places[text], f"the century of {quoted(text)} is unclear.", "Write years in full."
        )


def _settle_day_order(
    table: Table, places: dict[str, Position], labels: dict[str, Label], day_first: bool | None
) -> dict[str, Label]:
    unsettled = {text: each for text, each in labels.items() if each.kind == "day or month first"}
    readings = {
        True: {text: each._replace(kind="daily") for text, each in unsettled.items()},
        False: {
            text: each._replace(kind="daily", part=each.day, day=each.part)
            for text, each in unsettled.items()
        },
    }
    impossible = {
        order: [text for text, each in dates.items() if not is_date(each.year, each.part, each.day)]
        for order, dates in readings.items()
    }
    if day_first is not None:
        if wrong := impossible[day_first]:
            raise table.error(
                places[wrong[0]],
                f"{quoted(wrong[0])} is not a date with day_first={day_first}.",
                "Correct the cell or the option.",
            )
        return readings[day_first]
    possible = [order for order in readings if not impossible[order]]
    if not possible:
        month_led, day_led = impossible[True][0], impossible[False][0]
        raise table.error(
            places[month_led],
            f"{quoted(month_led)} has the month first, but {quoted(day_led)} on "
            f"{table.line(places[day_led][0])} has the day first.",
            "Write all dates one way, best as 2024-01-31.",
        )
    if len(possible) == 1 or readings[True] == readings[False]:
        return readings[possible[0]]
    for dates in readings.values():
        if _steps_by_months_over_new_year(list(dates.values())):
            return dates
    text = next(text for text, each in unsettled.items() if each.day != each.part)
    raise table.error(
        places[text],
        f"{quoted(text)} could have the day or the month first.",
        "Pass day_first=True or day_first=False.",
    )


def _steps_by_months_over_new_year(dates: list[Label]) -> bool:
    """The other reading of such dates is a few days of each January, which is no series."""
    months = sorted({12 * date.year + date.part for date in dates})
    steps = {later - earlier for earlier, later in pairwise(months)}
    firsts = all(date.day == 1 for date in dates)
    return firsts and len(months) > 2 and steps in ({1}, {3}) and len({d.year for d in dates}) > 1


def _settle_quarter_or_month(
    table: Table,
    places: dict[str, Position],
    labels: dict[str, Label],
    heading: str,
    options: Options,
) -> dict[str, Label]:
    months = {text: each for text, each in labels.items() if each.kind == "monthly"}
    unsettled = {text: each for text, each in labels.items() if each.kind == "quarter or month"}
    beyond_april = any(each.part > 4 for each in months.values())
    if heading in headings.QUARTER and not beyond_april:
        # Under this heading 202001 and 2020-01 are quarters too, unless they may be the
        # months that start or end quarters.
        parts = {each.part for each in months.values()}
        if len(parts) > 1 and parts != {1, 4}:
            unsettled |= {text: months[text] for text in months if not any(map(str.isalpha, text))}
        return {text: each._replace(kind="quarterly") for text, each in unsettled.items()}
    if beyond_april or heading in headings.MONTH or options.frequency == "monthly":
        return {text: each._replace(kind="monthly") for text, each in unsettled.items()}
    if unsettled and options.frequency != "quarterly":
        text = next(iter(unsettled))
        raise table.error(
            places[text],
            f"{quoted(text)} could be a quarter or a month.",
            "Pass frequency='quarterly' or frequency='monthly'.",
        )
    return {text: each._replace(kind="quarterly") for text, each in unsettled.items()}
