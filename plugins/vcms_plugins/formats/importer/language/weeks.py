"""How people write weekdays, times of day and shifts."""

import re

from vcms_plugins.formats.importer.language.words import phrase

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WORKING_DAYS = 5
_NAMES = (
    "monday montag lunes lundi lunedi segunda maandag poniedzialek",
    "tuesday dienstag martes mardi martedi terca dinsdag wtorek",
    "wednesday mittwoch miercoles mercredi mercoledi quarta woensdag sroda",
    "thursday donnerstag jueves jeudi giovedi quinta donderdag czwartek",
    "friday freitag viernes vendredi venerdi sexta vrijdag piatek",
    "saturday samstag sonnabend sabado samedi sabato zaterdag sobota",
    "sunday sonntag domingo dimanche domenica zondag niedziela",
)
_GROUPS = {
    r"week ?days?|work ?days?|werktage?s?|wochentags": range(WORKING_DAYS),
    r"week ?ends?|wochenende": range(WORKING_DAYS, 7),
    r"daily|all|every ?day|taglich": range(7),
}
_THROUGH = re.compile(r"(?i)\s*[-\u2013]\s*(?!feira)|\s+(?:to|thru|through|bis|a|à|au)\s+")
_LETTERS = {"m": 0, "w": 2, "f": 4}
_SPANISH_LETTERS = {letter: day for day, letter in enumerate("lmxjvsd")}
_CLOCK = re.compile(
    r"(?i)(?:.*\d[ T](?=\d\d?:))?(\d\d?)(?:[:.h]?([0-5]\d)(?::\d\d(?:\.\d+)?)?)? ?(?:([ap])\.?m\.?|uhr|h)?"
)
_SHIFT_WORD = r"\b(shift|schicht|turno|equipe|poste|ploeg|zmiana)\b"
_USUAL_SHIFTS = (
    r"0?1( st)?|a|i|f|d|first|days?|early|morning|am|frue?h\w*|tag\w*|normal\w*|manana|manha|matin|mattin[ao]|dia|jour",
    r"0?2( nd)?|b|ii|s|second|late|evenings?|afternoons?|swing|pm|spae?t\w*|tarde|soir|apres midi|pomeriggio",
    r"0?3( rd)?|c|iii|n|third|nights?|graveyard|nacht\w*|noche|noite|nuit|notte",
)
_SHIFT = "Shift "


def weekday(text: str) -> int | None:
    """Gives 0 for `Mon`, `Montag` or `lunes`, up to 6, and None for any other text."""
    word = phrase(text).removesuffix(" feira")
    if len(word) < 2:
        return None
    for languages in (slice(2), slice(None)):  # `Do` and `Di` are German before they are anything else
        days = [at for at, names in enumerate(_NAMES) if any(own.startswith(word) for own in names.split()[languages])]
        if len(days) == 1:
            return days[0]
    return None


def weekdays(text: str) -> list[int] | None:
    """Reads `Mon`, `Mo-Fr`, `L-V`, `Mon, Wed` or `weekdays`. It gives None for any other text."""
    for pattern, group in _GROUPS.items():
        if re.fullmatch(pattern, phrase(text)):
            return list(group)
    letters = _SPANISH_LETTERS if re.match(r"(?i)[lxjvd]\b|.*\b[lxjv]\b", text) else _LETTERS
    days: list[int] = []
    for piece in re.split(r"[,;/+&\s]+", _THROUGH.sub("~", text.strip())):
        ends = [letters.get(end.casefold(), weekday(end)) for end in piece.split("~")]
        first, last = ends[0], ends[-1]
        if first is None or last is None:
            return None
        days += [(first + later) % 7 for later in range((last - first) % 7 + 1)]
    return days


def hour_of_day(text: str) -> float | None:
    """Reads `6:30`, `0630`, `6.30 pm` or a spreadsheet's share of a day. It gives None for any other text."""
    if re.fullmatch(r"0[.,](\d|25|75|\d{3,})", text):
        return round(float(text.replace(",", ".")) * 24 * 60) / 60
    clock = _CLOCK.fullmatch(text.strip())
    if not clock:
        return None
    hour = int(clock[1])
    if clock[3]:
        hour = hour % 12 + (12 if clock[3].lower() == "p" else 0)
    hours = hour + int(clock[2] or 0) / 60
    return hours if hours <= 24 else None


def clock_time(hours: float) -> str:
    """Gives `06:30` for 6.5, and for 30.5 too."""
    hour, minute = divmod(round(hours * 60) % (24 * 60), 60)
    return f"{hour:02}:{minute:02}"


def shift_number(text: str) -> int | None:
    """Gives 1, 2 or 3 for the usual names of the early, the late and the night shift."""
    said = re.sub(_SHIFT_WORD, "", phrase(text)).strip()
    return next((at for at, pattern in enumerate(_USUAL_SHIFTS, 1) if re.fullmatch(pattern, said)), None)


def calendar_of_shift(text: str) -> str:
    """Names the calendar of one shift: `Shift 2` for `2`, `2nd` or `Shift 2`, and `Shift Late` for `Late`."""
    bare = re.sub(f"(?i){_SHIFT_WORD}", "", text).strip(" .-") or text
    number = re.fullmatch(r"(?i)0*(\d+)(st|nd|rd|th)?", bare)
    return _SHIFT + (number[1] if number else bare)


def is_one_shift(calendar: str) -> bool:
    """Tells whether a calendar is named as that of one shift."""
    return calendar.startswith(_SHIFT)
