"""What the paper says of its experiments, and the test that each statement is put to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from negsched.verify.reproduction import judges
from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.protocol import RULES


@dataclass(frozen=True)
class Claim:
    """`test` says in words what `judge` asks of the numbers."""

    source: str
    statement: str
    test: str
    judge: Callable[[Experiments], judges.Ruling]


CLAIMS = (
    Claim(
        "Table 2",
        "The generator gives costs of the size in the tables",
        "the distributor's baseline cost is within a factor of 2 of the paper's, as a geometric mean",
        judges.same_magnitude,
    ),
    Claim(
        "Table 1",
        "Negotiating with CCE always lowers the total cost",
        "Im > 0 on every book",
        judges.always_saves,
    ),
    Claim(
        "Table 1",
        "It saves 6.62–25.07%, on average 17.41%",
        "the mean Im is in that range",
        judges.saves_as_much,
    ),
    Claim(
        "Table 2",
        "The manufacturer's cost rises by 4–17%",
        "the mean change is in that range",
        partial(judges.firm_changes, firm="manufacturer", low=0.04, high=0.1708),
    ),
    Claim(
        "Table 2",
        "The distributor's cost falls by 52–92%",
        "the mean change is in that range",
        partial(judges.firm_changes, firm="distributor", low=-0.9234, high=-0.52),
    ),
    Claim(
        "Figure 4",
        "The cost rises with ξ",
        f"on each book it ends higher than it starts, with a rank correlation of {judges.RISING} or more",
        judges.rises_with_xi,
    ),
    Claim(
        "Figure 4",
        "Nearly all of the rise falls on the distributor",
        "90% or more of it does, on each book",
        judges.distributor_bears_xi,
    ),
    *(
        Claim(
            "Figure 5",
            f"Merge and split always helps, under {words}",
            "the mean cost is lower with it at every size",
            partial(judges.merging_helps, rule=rule),
        )
        for rule, words in RULES.items()
    ),
    Claim(
        "Figure 5",
        "It helps more as jobs grow",
        f"under each rule it ends above 0 and its start, with a rank correlation of {judges.RISING} or more",
        judges.merging_helps_more,
    ),
    *(
        Claim(
            "Figure 6",
            f"CCE beats GGA, PSO and ACO, under {words}",
            "its best cost is the lowest at every size",
            partial(judges.cce_is_best, rule=rule),
        )
        for rule, words in RULES.items()
    ),
    Claim(
        "Figure 6",
        "GGA beats PSO and ACO",
        "its best cost is lower at every size, under both rules",
        judges.gga_beats_the_rest,
    ),
    Claim(
        "Figure 6",
        "ACO costs about twice as much as CCE",
        "the mean ratio is 1.5 to 2.5",
        judges.aco_costs_twice,
    ),
    Claim(
        "Figure 7",
        "CCE leads throughout the search",
        "no median cost is below its own at 100 evenly spaced moments under each rule",
        judges.cce_leads,
    ),
)
