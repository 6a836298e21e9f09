"""Time zones, as a cell names one and as a title or a header mentions one."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSETS = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "sast": 2, "sgt": 8}
_OFFSETS |= {"est": -5, "edt": -4, "jst": 9, "hkt": 8, "kst": 9, "wib": 7, "wita": 8, "msk": 3}
_OFFSETS |= {"aest": 10, "aedt": 11, "awst": 8, "cdt": -5, "mdt": -6, "pdt": -7, "eet": 2}
_OFFSETS |= {"eest": 3, "mez": 1, "mesz": 2}
_PLACES = {
    "Europe/London": "london,uk,british",
    "America/New_York": "et,ept,new york,ny,eastern,us eastern",
    "America/Chicago": "ct,cpt,houston,us central",
    "Asia/Shanghai": "beijing,china,北京,中国",
    "Asia/Singapore": "singapore,sg,新加坡",
    "Asia/Kolkata": "india,indian,mumbai,delhi,new delhi",
    "Asia/Tokyo": "japan",
    "Europe/Zurich": "geneva,swiss,zug",
    "Europe/Berlin": "central european,german,frankfurt",
    "Africa/Johannesburg": "south africa,south african",
}
_ZONE_OF = {place: zone for zone, places in _PLACES.items() for place in places.split(",")}
# Over a whole sheet these mean the place's clocks, summer and winter.
_ALL_YEAR = {"CET": "Europe/Berlin", "MEZ": "Europe/Berlin", "EST": "America/New_York"}
# Each of these stands for several zones.
_DOUBTFUL = ("ist", "cst", "pst", "mst", "gst", "ast")
_SHORT = "|".join(
    name.upper() for name in (*_OFFSETS, *_DOUBTFUL, "et", "ept", "cpt") if name != "z"
)
_MENTION = re.compile(
    rf"(?i:(?<![a-z])(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?)|(?<![A-Za-z])(?:{_SHORT})(?![A-Za-z])"
    r"|(?:Africa|America|Asia|Australia|Europe|Pacific|US)/[A-Z][A-Za-z_]+|(?:北京|新加坡)(?=时间)"
)
_STAMP = re.compile(
    r"\d:\d\d(?::\d\d)? ?(?:[ap]m )?\(?[A-Za-z]{2,4}\b(?:[-+][\d:]+)?", re.IGNORECASE
)
_SAYS_ZONE = re.compile(
    r"(?:\ball times|\btimes(?= are| in|:)|time ?zone)(?: (?:are|is|shown|given|stated|in))*:? *([^.;,]+)",
    re.IGNORECASE,
)
_TIME_WORD = re.compile(r"\b(?:time|times|timestamps?|hours?|zeit|timezone)\b", re.IGNORECASE)


@cache
def _by_name() -> dict[str, str]:
    every = sorted(name for name in available_timezones() if "/" in name and name[:3] != "Etc")
    cities = {n.rpartition("/")[2].replace("_", " ").lower(): n for n in every if n[:3] != "US/"}
    return cities | {name.lower(): name for name in every}


def zone_named(name: str) -> tzinfo | None:
    """None for no name. Errors are ValueErrors."""
    key = re.sub(r"(?: standard| local)? time$|时间$", "", name.lower().strip("()[] "))
    if not key:
        return None
    if key in _OFFSETS:
        return timezone(timedelta(hours=_OFFSETS[key]))
    if offset := re.fullmatch(r"(?:utc|gmt)? ?([-+]) ?(0?\d|1[0-4]):?([0-5]\d)?", key):
        gap = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(gap if offset[1] == "+" else -gap)
    if place := _ZONE_OF.get(key) or _by_name().get(key):
        return ZoneInfo(place)
    raise ValueError(f"the zone {name!r} is not known; give an offset such as +01:00")


def agreed_zone(names: list[str]) -> tzinfo | None:
    """One zone from several mentions, as in "Singapore (SGT)". A place counts before its offset."""
    known = [name for name in names if name.lower() not in _DOUBTFUL] or names
    zones = [zone for name in known if (zone := zone_named(_ALL_YEAR.get(name.upper(), name)))]
    seasons = [datetime(2024, month, 15, tzinfo=UTC) for month in (1, 7)]
    offsets = [{day.astimezone(zone).utcoffset() for day in seasons} for zone in zones]
    if {name.upper() for name in known} == {"GMT", "BST"}:
        return ZoneInfo("Europe/London")
    for zone, own in zip(zones, offsets, strict=True):
        if all(each <= own for each in offsets):
            return zone
    if zones:
        raise ValueError(f"it could be {' or '.join(names)}; give one")
    return None


def is_zone(name: str) -> bool:
    try:
        return zone_named(name) is not None
    except ValueError:
        return False


def zones_in(text: str, about_time: bool = False) -> list[str]:
    """The zones that a remark names, known or not. That of a stamp, "sent 18:00 GMT", is its own."""
    text = _STAMP.sub("", text[:500])
    if about_time:
        text = re.sub(r"(?i)_(utc|gmt|sgt|cet)\b", lambda found: f" {found[1].upper()}", text)
    found = _MENTION.findall(text)
    # GMT+8 does not also name GMT.
    text = re.sub(r"(?i)\b(?:utc|gmt)(?= ?[-+] ?\d)", "", text)
    for clause in re.split(r"[.;|–—]| - ", text):
        if about_time or _TIME_WORD.search(clause):
            words = re.findall(r"[^\W\d_]+", clause)
            for at in range(len(words)):
                beside = " ".join(words[max(0, at - 4) : at] + words[at + 1 : at + 3])
                for phrase in (" ".join(words[at : at + 2]), words[at]):
                    if (about_time or _TIME_WORD.search(beside)) and is_zone(phrase):
                        found.append(phrase)
                        break
    if not found and (said := _SAYS_ZONE.search(text)) and "local" not in said[1].lower():
        found.append(said[1].strip())
    return list(dict.fromkeys(found))


def without_zone(header: str) -> str:
    """ "Time (SGT)" and "Singapore time" are both the time."""
    for zone in zones_in(header, about_time=True):
        header = re.sub(
            rf"(?i)[(\[] *{re.escape(zone)}(?: time)? *[)\]]|{re.escape(zone)}", "", header
        )
    return header
