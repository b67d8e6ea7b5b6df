"""Dates in their usual spellings."""

import math
import re
from datetime import date, timedelta

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_TIME = re.compile(r"(,?\s+|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$", re.I)
_EXCEL_EPOCH = date(1899, 12, 30)


def read_date(text: str, day_first: bool) -> date | None:
    """Return the date that `text` spells, or None. `day_first` matters only where the spelling leaves it open."""
    text = _TIME.sub("", text[:60].strip()).lower()
    try:
        if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", text):
            return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
        if re.fullmatch(r"(19|20)\d{6}", text):
            return date(int(text[:4]), int(text[4:6]), int(text[6:]))
        text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b", "", text)
        first, second, third = re.findall(r"\d+|[^\d\s/.,\-]+", text)
        if len(first) == 4 and first.isdigit():
            return date(int(first), _month(second), int(third))
        if first.isalpha() or (second.isdigit() and not day_first and "." not in text):
            return date(_year(third), _month(first), int(second))
        return date(_year(third), _month(second), int(first))
    except (ValueError, OverflowError):
        return None


def read_time(text: str) -> float:
    """Return the time of day in `text`, alone or after a date, as a share of a day; or NaN."""
    if clock := re.search(r"(\d{1,2}):(\d\d)(?::(\d\d))?[.,\d]*\s*([ap]m)?", text[:60], re.I):
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
        return (hour + int(clock[2]) / 60 + int(clock[3] or 0) / 3600) / 24
    serial = re.fullmatch(r"(?:0|[2-6]\d{4})[.,](\d+)", text)
    return float(f"0.{serial[1]}") if serial else math.nan


def _month(text: str) -> int:
    named = [number for number, name in enumerate(_MONTHS, 1) if len(text) > 2 and name.startswith(text)]
    return named[0] if named else int(text[:3])


def _year(text: str) -> int:
    """Two digits mean 1969 to 2068, as in R."""
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= 69 else 2000)
