"""The TDRC Platform from Python. All power-system logic is in the command `tdrc`, which the variable TDRC or the path gives."""
from .attachment import attach
from .client import Client
from .command import solve
from .env import Env
from .errors import ApiError, CommandError, PolicyWarning, TdrcError
from .frames import to_frame
from .messages import Action, Case, Observation, Outlook, OwnOutlook, Settings
from .policy import Ems, Policy

__all__ = [
    "Action", "ApiError", "Case", "Client", "CommandError", "Ems", "Env", "Observation", "Outlook", "OwnOutlook", "Policy",
    "PolicyWarning", "Settings", "TdrcError", "attach", "solve", "to_frame",
]
