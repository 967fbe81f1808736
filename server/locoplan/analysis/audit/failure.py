"""What the audit raises."""

from collections.abc import Iterable

from locoplan.texts import Language, Text

Breach = tuple[str, str]
"""The name of a rule, and how it is broken. The second is for whoever mends locoplan."""

SHOWN = 5


class AuditFailure(RuntimeError):
    """The plan breaks a rule. That is a fault in locoplan, never in the workbook."""

    def __init__(self, breaches: Iterable[Breach], language: Language = "en") -> None:
        self.breaches = tuple(breaches)
        self.language = language
        super().__init__(self.breaches, language)

    @property
    def rules(self) -> set[str]:
        return {rule for rule, _ in self.breaches}

    def __str__(self) -> str:
        details = "; ".join(f"{rule}: {how}" for rule, how in self.breaches[:SHOWN])
        return Text("check.audit_failed", details=details).say(self.language)


def require_none(*found: Iterable[Breach]) -> None:
    if breaches := [breach for some in found for breach in some]:
        raise AuditFailure(breaches)
