"""From the priorities of an export to the weights of its orders."""

import re
from collections.abc import Collection

from vcms_api import natural_key
from vcms_plugins.formats.importer.language.words import is_no, is_yes, phrase

_HIGHEST = 5.0
_WEIGHT_OF_WORDS = {
    r"\b(not|non|nicht|no)\b": 1.0,
    r"rush|urgen|\bhot\b|critic|kritisch|emergenc|expedit|\baog\b|asap|highest|very high|\beil|dringend|sofort"
    r"|sehr hoch|acil|pilne|срочн|紧急|加急|特急": _HIGHEST,
    r"high|important|hoch|\balt[ao]\b|haute?|elevee?|hoog|yuksek|wysoki|высок|高": 2.0,
    r"\blow|niedrig|gering|\bbaj[ao]|baix[ao]|\bbass?[ae]?\b|laag|dusuk|niski|низк|低": 0.5,
}


def weights_of(priorities: Collection[str]) -> dict[str, float]:
    """Gives the weight of each priority. A word that is not known, such as `Normal`, weighs 1."""
    if all(is_yes(own) or is_no(own) for own in priorities) and set(priorities) != {"1"}:
        return {own: _HIGHEST if is_yes(own) else 1.0 for own in priorities}
    ranked = sorted((own for own in priorities if re.fullmatch(r"(?i)p?\d+(\.0)?|[a-e]", own)), key=natural_key)
    step = min(1.0, (_HIGHEST - 1) / max(1, len(ranked) - 1))
    of_ranks = {own: round(1 + step * above_last, 2) for above_last, own in enumerate(reversed(ranked))}
    return of_ranks | {own: _weight_of_word(own) for own in sorted(priorities) if own not in of_ranks}


def _weight_of_word(priority: str) -> float:
    said = phrase(priority)
    return next((weight for pattern, weight in _WEIGHT_OF_WORDS.items() if re.search(pattern, said)), 1.0)
