"""The colours and type of the result sheets. Nothing is told by colour alone."""

from locoplan.sheets.sheet import Look

NAVY, GREY, RED, GREEN, AMBER = "1F3A5F", "5F6B76", "B3261E", "1B6B35", "8A4B00"

TITLE = Look(bold=True, size=16, colour=NAVY)
QUIET = Look(colour=GREY)
SMALL_PRINT = Look(colour="9AA3AB", size=8)
STRONG = Look(bold=True)
GOOD = Look(bold=True, colour=GREEN)
BAD = Look(bold=True, colour=RED)
DOUBTFUL = Look(bold=True, colour=AMBER)
CAUTION = Look(colour=AMBER)
STALE = Look(bold=True, size=12, colour=RED)
SECTION = Look(bold=True, size=12, colour=NAVY, fill="E4EAF2")
HEADER = Look(bold=True, colour="FFFFFF", fill=NAVY, wrap=True)
ALARM = Look(fill="FCE4E1")
NOTES = Look(fill="FFFBE6", wrap=True, align="left", number_format="@")
STRESSED = Look(bold=True, number_format='[Red]#,##0_W;-#,##0_W;"–"_W')
"""A number format, unlike a fill, picks out any number of shortfalls with one area."""
LINED = Look(lined=True)
OPENS = Look(rule_above=True, fill="EEF2F7")
RULE = Look(rule_above=True)
WRAP = Look(wrap=True)
LEFT = Look(align="left")
LINK = Look(colour="0B57D0")
