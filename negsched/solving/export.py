"""Writes the mixed-integer model for another solver to read."""

import os
from pathlib import Path

from negsched.errors import InputError
from negsched.files.atomic import check_writable, write_whole
from negsched.model.instance import Instance, require_instance
from negsched.solving.models import model_file


def export_model(instance: Instance, path: str | os.PathLike[str], *, baseline: bool = False) -> None:
    """Write the model of ``method="mip"`` as an .lp or .mps file. Its objective is the total cost in money.

    With `baseline`, the manufacturer's order is fixed at shortest job first.
    """
    require_instance("export_model", instance)
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: a model's file name must end in .lp or .mps")
    check_writable(path)
    write_whole(path, model_file(instance, suffix, baseline))
