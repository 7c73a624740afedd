"""What the methods that know only the paper's model turn away."""

from negsched.errors import InputError
from negsched.model.instance import Instance, refuse_features
from negsched.model.numbers import NEVER
from negsched.solving.run import Run


def refuse_shops(instance: Instance, who: str) -> None:
    """Features that leave the paper's model as it is, such as one named distributor, are honoured."""
    if not instance.problem.classic:
        refuse_features(instance, who, () if len(instance.distributors) > 1 else ["distributor_name"])


def refuse_restrictions(run: Run, who: str) -> None:
    """Refuse what a caller has added to the book's own problem."""
    problem = run.negotiated.problem
    if not problem.classic:
        what = "a budget" if problem.manufacturer_limit < NEVER else "kept work or promised deliveries"
        raise InputError(f"{who} cannot honour {what}; the default method can")
