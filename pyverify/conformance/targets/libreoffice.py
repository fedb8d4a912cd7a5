"""LibreOffice Calc, which works through one workbook of formulas a batch."""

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
_DAY_ZERO = date(1899, 12, 30)
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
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


def _row(call: Call) -> str:
    cell = f"<table:table-cell table:formula={quoteattr('of:' + _formula(call))}/>"
    return f"<table:table-row>{cell}</table:table-row>"


def _reply_in(cell: ElementTree.Element) -> Reply:
    """An error value is how a spreadsheet declines."""
    text = "".join(cell.itertext()).strip()
    if cell.get(f"{{{_ODF}:office:1.0}}value-type") == "string":
        return Reply("refused", text=as_one_line(text))
    return Reply("numbers", (float(cell.attrib[f"{{{_ODF}:office:1.0}}value"]),))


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
        workbook.write_text(_WORKBOOK.format(rows="\n".join(map(_row, calls))), "utf-8")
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
        cells = document.iter(f"{{{_ODF}:table:1.0}}table-cell")
        return [_reply_in(cell) for cell in cells if f"{{{_ODF}:table:1.0}}formula" in cell.attrib]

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
            if [] in call.arguments.values():
                self._replies[call] = Reply("refused", text="a formula has no empty array")
        if batch := [call for call in calls if call not in self._replies]:
            self._work_through(batch)

    def ask(self, function: Function, call: Call) -> Reply:
        self.prepare([(function, call)])
        return self._replies[call]

    def reproducer(self, function: Function, call: Call) -> str:
        return _formula(call)

    def close(self) -> None:
        self._folder.cleanup()
