"""Run the qcdft program from ASE: a calculator for periodic cells, and defect jobs."""

from ._calculator import Qcdft
from ._defects import run_defect
from ._job import QcdftError

__all__ = ["Qcdft", "QcdftError", "run_defect"]
