"""The paper's experiment: a set of networks under the four policy pairs, and its Tables 5 to 12.

A `CaseSet` and `Settings` make a `Design`, whose tasks `solve_tasks` answers. A `Study` is a design with
the answers so far; tables.py, figures.py and export.py show it.
"""

from mdirp.study.cases import CaseSet, from_files, from_folder, paper_design
from mdirp.study.design import Design
from mdirp.study.folder import StudyFolder
from mdirp.study.outcomes import Study
from mdirp.study.running import solve_tasks
from mdirp.study.tasks import QUICK_SECONDS, Settings

__all__ = [
    "QUICK_SECONDS",
    "CaseSet",
    "Design",
    "Settings",
    "Study",
    "StudyFolder",
    "from_files",
    "from_folder",
    "paper_design",
    "solve_tasks",
]
