"""One firm's check of an agreement or of its own schedule, in the terminal."""

from negsched.checking.saved.firm import FirmCheck
from negsched.report.figures import Money, counted
from negsched.report.terminal import console, say


def print_firm_check(finding: FirmCheck) -> None:
    screen = console()
    if finding.valid:
        say(screen, f"{finding.subject} is valid.", "bold green")
    else:
        faults = counted(len(finding.violations), "violation")
        say(screen, f"{finding.subject} fails its check, with {faults}:", "bold red")
    for violation in finding.violations:
        say(screen, f"- {violation}")
    money = Money.fitting(
        [0, *finding.figures.values()], finding.schedule.instance if finding.schedule else None
    )
    for name, value in finding.figures.items():
        label = name.replace("_", "'s ").capitalize()
        say(screen, f"{label}: {money(value)}")
    for note in finding.notes:
        say(screen, note, "yellow")
