"""Why a mutant may pass: a pattern for its place and changed line, and the reason."""

EXPLANATIONS = (
    (
        r"^ipmt: if .*-per > nper",
        "After the last period it continues the schedule. So do numpy-financial and pyverify, and"
        " the check permits it.",
    ),
    (
        r"^_solved: grid = ",
        "Its grid moves, so that it finds a true rate which the plain library misses: one above"
        " 215 %, or one of two that share a cell.",
    ),
    (
        r"^rate: def rate.*guess=",
        "With another default guess it returns the other of two true rates, and neither is absurd.",
    ),
)
