"""xlwings' JSON, for xlwings' own clients and for the locoplan add-in. See docs/addin.md."""

from locoplan.web.protocol.routes import QUICK_ROUTES, ROUTES, answer

__all__ = ["QUICK_ROUTES", "ROUTES", "answer"]
