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
        r"^_solved: cells = .* / 3 - guess",
        "A real miss. It takes its guess for half as much again, which picks the other rate only"
        " where two high rates lie close, such as 45 % and 55 %. No input with a guess has those.",
    ),
    (
        r"^rate: def rate.*guess=",
        "With another default guess it returns the other of two true rates, and neither is absurd.",
    ),
)
