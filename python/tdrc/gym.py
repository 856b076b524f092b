"""For learners that need a `gymnasium.Env`, with spaces. Only this module needs Gymnasium."""
from collections.abc import Callable, Mapping
from datetime import date
from typing import Generic, TypeVar

import gymnasium

from .env import Env
from .messages import Action, Observation, Totals

Features = TypeVar("Features")
Choice = TypeVar("Choice")


class GymEnv(gymnasium.Env, Generic[Features, Choice]):  # type: ignore[misc]
    """`observe` turns an observation into a member of `observation_space`, and `act` a member of `action_space` into an action."""

    def __init__(
        self,
        env: Env,
        observation_space: gymnasium.Space,
        observe: Callable[[Observation], Features],
        action_space: gymnasium.Space,
        act: Callable[[Choice], Action | None],
    ) -> None:
        self.observation_space = observation_space
        self.action_space = action_space
        self._env = env
        self._observe = observe
        self._act = act

    def reset(self, *, seed: int | None = None, options: Mapping[str, str | date] | None = None) -> tuple[Features, Totals]:
        """With no seed, each run draws a new one from the last that was given, as Gymnasium asks."""
        super().reset(seed=seed)
        observation, totals = self._env.reset(seed=int(self.np_random.integers(2 ** 31)), options=options)
        return self._observe(observation), totals

    def step(self, action: Choice) -> tuple[Features, float, bool, bool, Totals]:
        observation, reward, terminated, truncated, totals = self._env.step(self._act(action))
        return self._observe(observation), reward, terminated, truncated, totals

    def close(self) -> None:
        self._env.close()
