"""What the package offers to a Python program. `import superval_gui` gives the same names."""

from superval_gui.analysis.accounting import Accounting, accounting
from superval_gui.analysis.daily import Daily, track_daily
from superval_gui.analysis.equalisation import Equalisation, equalise
from superval_gui.analysis.funding import FundingPlan, plan_funding
from superval_gui.analysis.hedging import Hedging, cash_flows_for_hedging
from superval_gui.analysis.movements import Movements, movements
from superval_gui.analysis.roll_forward import RollForward, roll_forward
from superval_gui.analysis.scenarios import run_scenarios
from superval_gui.analysis.surplus import Surplus, analyse_surplus
from superval_gui.basis.editing import with_value
from superval_gui.engine.cohorts import Sizes
from superval_gui.engine.explain import find_member, trace_member
from superval_gui.engine.results import Result
from superval_gui.engine.reuse import Reuse
from superval_gui.engine.run import value
from superval_gui.problems import InputError, Problem, ProblemKind
from superval_gui.progress import Cancelled, Progress
from superval_gui.reports.report import write_report
from superval_gui.scheme import Scheme, load_scheme

__all__ = [
    "Accounting",
    "Cancelled",
    "Daily",
    "Equalisation",
    "FundingPlan",
    "Hedging",
    "InputError",
    "Movements",
    "Problem",
    "ProblemKind",
    "Progress",
    "Result",
    "Reuse",
    "RollForward",
    "Scheme",
    "Sizes",
    "Surplus",
    "accounting",
    "analyse_surplus",
    "cash_flows_for_hedging",
    "equalise",
    "find_member",
    "load_scheme",
    "movements",
    "plan_funding",
    "roll_forward",
    "run_scenarios",
    "trace_member",
    "track_daily",
    "value",
    "with_value",
    "write_report",
]
