class TdrcError(Exception):
    """The platform could not do what was asked."""


class CommandError(TdrcError):
    """The command ended with an exit code: 2 for bad input, 3 for an infeasible day, 4 out of time, 1 for anything else."""

    def __init__(self, message: str, exit_code: int) -> None:
        super().__init__(message, exit_code)
        self.exit_code = exit_code

    def __str__(self) -> str:
        return str(self.args[0])


class ApiError(TdrcError):
    """SCADA refused a request, with this HTTP status."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


class PolicyWarning(UserWarning):
    """An action could not be carried out, so the EMS decided in its place."""
