"""LibreOffice Calc, which works through one workbook of formulas a batch."""

import math
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from pyverify.conformance.calls import DATED, Call
from pyverify.conformance.targets.channel import cause_of_death, kill_group
from pyverify.conformance.targets.target import (
    START_SECONDS,
    Function,
    Target,
    TargetError,
    as_one_line,
)
from pyverify.conformance.truths import NPV_FROM_ONE
from pyverify.conformance.verdicts import Reply

_FORMULAS = {
    "fv": "FV({rate};{nper};{pmt};{pv};{when})",
    "pv": "PV({rate};{nper};{pmt};{fv};{when})",
    "pmt": "PMT({rate};{nper};{pv};{fv};{when})",
    "ipmt": "IPMT({rate};{per};{nper};{pv};{fv};{when})",
    "ppmt": "PPMT({rate};{per};{nper};{pv};{fv};{when})",
    "nper": "NPER({rate};{pmt};{pv};{fv};{when})",
    "rate": "RATE({nper};{pmt};{pv};{fv};{when})",
    "npv": "NPV({rate};{values})",
    "irr": "IRR({values})",
    "mirr": "MIRR({values};{finance_rate};{reinvest_rate})",
    "xnpv": "XNPV({rate};{amounts};{dates})",
    "xirr": "XIRR({amounts};{dates})",
    "bond_yield": "YIELD({settlement};{maturity};{coupon_rate};{price};{redemption};{frequency};0)",
}
_STORED_ACCURACY = 1e-14
"""A saved workbook holds 15 digits."""
_MAGNIFICATION = 1000
"""It also stops at the 20th decimal, so a small result is read from a copy times 2 to this."""
_DAY_ZERO = date(1899, 12, 30)
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_VALUE = f"{{{_ODF}:office:1.0}}value"
_WORKBOOK = f"""<?xml version="1.0" encoding="UTF-8"?>
<office:document xmlns:office="{_ODF}:office:1.0" xmlns:table="{_ODF}:table:1.0"
 xmlns:of="{_ODF}:of:1.2" office:version="1.2"
 office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<office:body><office:spreadsheet><table:table table:name="calls">
{{rows}}
</table:table></office:spreadsheet></office:body></office:document>
"""


def _operand(name: str, value: Any) -> str:
    if isinstance(value, list):
        return "{" + ";".join(_operand(name, entry) for entry in value) + "}"
    return str((date.fromisoformat(value) - _DAY_ZERO).days if name in DATED else value).upper()


def _formula(call: Call) -> str:
    operands = {name: _operand(name, value) for name, value in call.arguments.items()}
    return "=" + _FORMULAS[call.role].format_map(operands)


def _outside_its_domain(call: Call) -> str | None:
    if [] in call.arguments.values():
        return "a formula has no empty array"
    first, *others = call.arguments.get("dates", [""])
    if any(other <= first for other in others):
        return "its help asks that the first date come before all others"
    return None


def _row(number: int, call: Call) -> str:
    formulas = _formula(call), f"=[.A{number}]*2^{_MAGNIFICATION}"
    cells = (f"<table:table-cell table:formula={quoteattr('of:' + text)}/>" for text in formulas)
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def _reply_in(cell: ElementTree.Element, magnified: ElementTree.Element) -> Reply:
    """An error value is how a spreadsheet declines."""
    if cell.get(f"{_VALUE}-type") == "string":
        return Reply("refused", text=as_one_line("".join(cell.itertext())))
    value = float(cell.attrib[_VALUE])
    if abs(value) < 1e-3:
        value = float(f"{math.ldexp(float(magnified.attrib[_VALUE]), -_MAGNIFICATION):.15g}")
    return Reply("numbers", (value,))


class Calc(Target):
    name = "libreoffice"
    language = "text"
    is_interactive = False

    def __init__(self, timeout: float) -> None:
        program = shutil.which("soffice") or shutil.which("libreoffice")
        if program is None:
            raise TargetError(
                "soffice is not on the PATH. Install LibreOffice Calc; on Debian, run"
                " `apt install libreoffice-calc-nogui`."
            )
        self._program, self._timeout = program, timeout
        self._folder = tempfile.TemporaryDirectory(prefix="pyverify-", ignore_cleanup_errors=True)
        self._replies: dict[Call, Reply] = {}
        self.version = ""
        self.functions = [
            Function(text.partition("(")[0], role, frozenset({NPV_FROM_ONE}), _STORED_ACCURACY)
            for role, text in _FORMULAS.items()
        ]
        # An empty workbook sets up the profile, and shows that a later failure is a formula's.
        if isinstance(failure := self._calculate([], START_SECONDS), Reply):
            self.close()
            raise TargetError(f"{program} cannot convert a workbook ({failure}). Install Calc.")

    def _calculate(self, calls: Sequence[Call], seconds: float) -> list[Reply] | Reply:
        """A reply for each call, or else what stopped Calc."""
        folder = Path(self._folder.name)
        workbook, result = folder / "calls.fods", folder / "out" / "calls.fods"
        rows = "\n".join(_row(number, call) for number, call in enumerate(calls, start=1))
        workbook.write_text(_WORKBOOK.format(rows=rows), "utf-8")
        result.unlink(missing_ok=True)
        # A profile of its own, so that it neither joins nor disturbs a running office.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        options = ["--headless", "--norestore", "--convert-to", "fods", "--outdir", "out"]
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(
            [self._program, profile, *options, workbook.name],
            cwd=folder,
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            start_new_session=True,
        )
        try:
            status = process.wait(seconds)
        except subprocess.TimeoutExpired:
            return Reply("timeout", text=f"no answer within {seconds:g} s")
        finally:
            kill_group(process)
        if status or not result.exists():
            return Reply("died", text=f"{cause_of_death(status)}: Calc wrote no workbook")
        document = ElementTree.parse(result)
        generator = document.findtext(f".//{{{_ODF}:meta:1.0}}generator", "")
        self.version = as_one_line(generator.partition("/")[2].partition("$")[0])
        cells = document.findall(f".//*[@{{{_ODF}:table:1.0}}formula]")
        return list(map(_reply_in, cells[::2], cells[1::2]))

    def _work_through(self, calls: Sequence[Call]) -> None:
        """Halves a batch that fails, until the formula to blame stands alone."""
        outcome = self._calculate(calls, 4 * self._timeout + len(calls) / 20)
        if not isinstance(outcome, Reply):
            self._replies.update(zip(calls, outcome, strict=True))
        elif len(calls) == 1:
            self._replies[calls[0]] = outcome
        else:
            self._work_through(calls[: len(calls) // 2])
            self._work_through(calls[len(calls) // 2 :])

    def prepare(self, requests: Sequence[tuple[Function, Call]]) -> None:
        calls = dict.fromkeys(call for _, call in requests if call not in self._replies)
        for call in calls:
            if reason := _outside_its_domain(call):
                self._replies[call] = Reply("refused", text=reason)
        if batch := [call for call in calls if call not in self._replies]:
            self._work_through(batch)

    def ask(self, function: Function, call: Call) -> Reply:
        self.prepare([(function, call)])
        return self._replies[call]

    def reproducer(self, function: Function, call: Call) -> str:
        return _formula(call)

    def close(self) -> None:
        self._folder.cleanup()
