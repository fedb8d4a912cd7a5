"""Results as HTML, Markdown, JSON and JUnit XML."""

from pyverify.report.verification import replay_command, verification_document
from pyverify.report.writing import write_report

__all__ = ["replay_command", "verification_document", "write_report"]
