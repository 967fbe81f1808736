"""The blank workbook and the filled samples, made on request so that they cannot fall behind the schema."""

from collections.abc import Callable
from functools import cache, partial

from locoplan.texts import LANGUAGES, Language, say

SAMPLES = ("fleet", "tiny", "week", "week-days", "experiments", "morning", "weekly", "roster")
"""The first is the one to try first."""
FORMS = ("full", "weekly")
"""The timetable written out on Demand and Trains, or each train typed once on Trains."""
# Several times the largest sample.
_LARGEST = 500_000


@cache
def template_bytes(language: Language = "en", form: str = FORMS[0]) -> bytes:
    from locoplan.excel.forms import input_workbook

    return input_workbook(language, weekly=[] if form == "weekly" else None)


@cache
def sample_bytes(name: str = SAMPLES[0], language: Language = "en") -> bytes:
    from locoplan.excel.forms import input_workbook
    from locoplan.synthetic import weekly
    from locoplan.synthetic.samples import MAKERS

    if name in ("weekly", "roster"):
        railway = weekly.railway() if name == "weekly" else weekly.repeating()
        return input_workbook(
            language, railway, sample=name, weekly=weekly.timetable(language), span=weekly.SPAN
        )
    sample = MAKERS[name](language)
    return input_workbook(language, sample.base, sample.scenarios, sample=name)


def is_unused(data: bytes) -> bool:
    """Whether the workbook holds just what a template or a sample does."""
    from locoplan.excel.xlsx.checksum import same_contents

    # By their titles, since making every sample takes seconds.
    makers: dict[str, list[Callable[[], bytes]]] = {}
    for language in LANGUAGES:
        samples = (partial(sample_bytes, name, language) for name in SAMPLES)
        makers.setdefault(say(language, "guide.title"), []).extend(
            partial(template_bytes, language, form) for form in FORMS
        )
        makers.setdefault(say(language, "guide.sample_title"), []).extend(samples)
    return len(data) < _LARGEST and same_contents(data, makers)
