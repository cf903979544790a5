"""What a learner sees and what it must answer, for one run and for a batch of runs."""

import copy
import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from ._history import Past, read_log, streams


@dataclass(frozen=True, eq=False)
class State:
    """What a learner knows at the start of a round (Chapter 3).

    Attributes:
        t: The round, counted from 1.
        horizon: The last round, or None if ``from_history`` was not told it.
        n_agents: The number of agents, N.
        n_arms: The number of arms, K.
        counts: The pulls of each arm before this round, of shape (K,).
        estimates: The average rewards so far, of shape (N, K); 0 for an unpulled arm.
        rng: A seeded generator for the learner's own coins.
    """

    t: int
    horizon: int | None
    n_agents: int
    n_arms: int
    counts: Array
    estimates: Array
    rng: np.random.Generator
    _past: Past | None = field(default=None, repr=False)

    @classmethod
    def from_history(
        cls,
        arms: ArrayLike,
        rewards: ArrayLike,
        n_arms: int,
        *,
        horizon: int | None = None,
        seed: int | None = 0,
    ) -> "State":
        """The state after a log of real rounds, to ask a learner what to play next (Chapter 14).

        A bad entry raises an error that names its round, counted from 1.

        Args:
            arms: The arm pulled in each round, counted from 0.
            rewards: A row for each round and a column for each agent, in [0, 1]. Before the first
                round, pass ``np.empty((0, N))``.
            n_arms: K, which counts the arms that are not in the log yet too.
            horizon: The last round. ``ExploreFirst`` needs it, unless ``pulls`` is a number.
            seed: Keep one seed for the life of a log. Each round gets a different ``rng`` from
                it, and ``EpsilonGreedy`` needs it to recall whose turn it is.
        """
        n_arms = _checks.whole(n_arms, "n_arms")
        seed = None if seed is None else _checks.whole(seed, "seed", low=0)
        arms, rewards = read_log(arms, rewards, n_arms)
        t = len(arms) + 1
        if horizon is not None and (horizon := _checks.whole(horizon, "horizon")) < t:
            raise ValueError(f"the next round is round {t}, which is past horizon={horizon}")
        counts = np.bincount(arms, minlength=n_arms).astype(np.int64)
        totals = np.array([np.bincount(arms, column, n_arms) for column in rewards.T])
        estimates, past = totals / np.maximum(counts, 1), Past((arms, rewards), seed)
        return cls(t, horizon, len(totals), n_arms, counts, estimates, streams(seed, t)[0], past)


class Learner(ABC):
    """Every learner is one of these. For your own, write ``policy``, for one run (Chapter 3).

    Every run gets its own deep copy of the learner, so ``policy`` may keep notes on ``self``. You
    may subclass a built-in learner too, and call ``super().policy(state)``.

    **Ties.** Where several policies are equally good, every built-in learner plays the one closest
    to the uniform policy, so tied arms get equal chances.

    Attributes:
        supports_lazy: Set this to True if ``policy`` may be asked once a block rather than once a
            round (Chapter 13). That is safe unless it relies on being called in every round.
    """

    supports_lazy = False

    @abstractmethod
    def policy(self, state: State) -> ArrayLike:
        """The probability of each arm in this round."""


@dataclass(eq=False)
class Batch:
    """The states of several runs. In lazy mode each run has its own clock."""

    runs: Array  # (B,) which runs these are
    t: Array  # (B,)
    horizon: int
    counts: Array  # (B, K)
    totals: Array  # (B, N, K) summed rewards
    previous: Array  # (B, K) the policy last planned: a good guess for a solver
    rng: np.random.Generator
    lazy: float | None
    guesses: dict[Any, Array] = field(default_factory=dict)  # more of them, kept between rounds

    @cached_property
    def estimates(self) -> Array:
        return self.totals / np.maximum(self.counts, 1)[:, None, :]

    @property
    def sizes(self) -> tuple[int, int]:
        """N and K."""
        return self.totals.shape[1], self.totals.shape[2]

    def state(self, row: int, past: Past | None = None) -> State:
        """A copy of one run's state, so that a learner cannot alter the record."""
        counts, estimates = self.counts[row].copy(), self.estimates[row].copy()
        t = int(self.t[row])
        return State(t, self.horizon, *self.sizes, counts, estimates, self.rng, past)


@dataclass(eq=False)
class Plan:
    """What each run does next."""

    policy: Array  # (B, K)
    explore: Array | None = None  # (B,) the chance of pulling the next arm in turn instead
    hold: Array | None = None  # (B,) for how many rounds the plan is sure not to change
    # For a lazy block: policies (B, M, K), and the chance (B, M) that a round plays each.
    pool: tuple[Array, Array] | None = None


def batch_of_one(state: State) -> Batch:
    """A reader's state, checked. An unknown horizon is taken to be the present round."""
    if not isinstance(state, State):
        raise TypeError(f"state must be a State, as from State.from_history; got {state!r:.60}")
    estimates = _checks.matrix(state.estimates, "state.estimates", high=1.0)
    counts = _checks.numbers(state.counts, "state.counts", low=0)
    if estimates.shape != (state.n_agents, state.n_arms) or counts.shape != (state.n_arms,):
        raise ValueError(
            f"a state of {state.n_agents} agents and {state.n_arms} arms cannot have estimates of "
            f"shape {estimates.shape} and counts of shape {counts.shape}"
        )
    t = _checks.whole(state.t, "state.t")
    horizon = t if state.horizon is None else _checks.whole(state.horizon, "state.horizon")
    guesses = {} if state._past is None else state._past.guesses
    previous = guesses.setdefault(len(counts), np.full((1, len(counts)), 1 / len(counts)))
    known = counts[None], (estimates * counts)[None], previous
    run, clock = np.arange(1), np.array([t], dtype=np.int64)
    batch = Batch(run, clock, horizon, *known, state.rng, None, guesses)
    batch.estimates = estimates[None]
    return batch


def draw_arms(weights: Array, rng: np.random.Generator) -> Array:
    """One arm for each run, with chances in proportion to its row of weights."""
    cumulative = weights.cumsum(axis=1)
    return (cumulative <= rng.random((len(weights), 1)) * cumulative[:, -1:]).sum(axis=1)


class BatchLearner(Learner):
    """A learner with a fast path: it can plan for all runs at once, and keeps no state itself."""

    name: str
    supports_lazy = True
    _plans_blocks = False  # whether its plan for a lazy block says more than one policy can

    def policy(self, state: State) -> Array:
        """The probability of each arm in this round."""
        batch = batch_of_one(state)
        policy = self.plan(batch).policy
        batch.previous[:] = policy
        return policy[0]

    @abstractmethod
    def plan(self, batch: Batch) -> Plan:
        """The next move of every run in the batch."""

    def _recall(self, batch: Batch, turns: int) -> Past:
        """The past of a game of one run, for a state that a reader may keep."""
        return Past(turns=turns)

    def __repr__(self) -> str:
        shown = (f"{key}={value!r}" for key, value in vars(self).items() if key[0] != "_")
        return f"{type(self).__name__}({', '.join(shown)})"


AnyLearner = Learner | Callable[[State], ArrayLike]


class OneAtATime(BatchLearner):
    """Runs copies of a reader's learner side by side."""

    def __init__(self, learner: Any, runs: int) -> None:
        self.name = str(getattr(learner, "__name__", type(learner).__name__))
        if not inherited(learner, "name"):
            self.name = str(getattr(learner, "name", self.name))
        self.supports_lazy = getattr(learner, "supports_lazy", False)
        try:
            copies = [copy.deepcopy(learner) for _ in range(runs)]
        except TypeError as error:
            raise TypeError(f"learner must allow a deep copy for each run: {error}") from error
        self.copies, self.pasts = copies, [Past() for _ in copies]

    def plan(self, batch: Batch) -> Plan:
        policies = np.empty(batch.counts.shape)
        for row, run in enumerate(batch.runs):
            name = f"the policy of {self.name} in round {batch.t[row]}"
            p = _checks.policy(_rule(self.copies[run])(batch.state(row, self.pasts[run])), name)
            if p.shape != policies.shape[1:]:
                raise ValueError(f"{name} must have shape {policies.shape[1:]}, got {p.shape}")
            policies[row] = p
        return Plan(policies)

    def _recall(self, batch: Batch, turns: int) -> Past:
        return Past(turns=self.pasts[0].turns, kept=dict(self.pasts[0].kept))


def _rule(learner: Any) -> Any:
    """The function from states to policies."""
    return learner.policy if callable(getattr(learner, "policy", None)) else learner


def inherited(learner: object, attribute: str) -> bool:
    """Whether a learner leaves an attribute as the package's own classes define it."""
    if not isinstance(learner, BatchLearner) or attribute in vars(learner):
        return False
    owners = (kind for kind in type(learner).__mro__ if attribute in vars(kind))
    return next(owners, object).__module__.startswith(f"{__package__}.")


def batched(learner: AnyLearner, runs: int) -> BatchLearner:
    """Any learner, as one that plans for a batch."""
    if isinstance(learner, type):
        raise TypeError(f"learner must be an object, not a class: write {learner.__name__}()")
    rule = _rule(learner)
    if isinstance(learner, BatchLearner) and (rule is learner or inherited(learner, "policy")):
        return learner
    try:
        inspect.signature(rule, follow_wrapped=False).bind("state")
    except TypeError:
        raise TypeError(
            "learner must have a method policy(state), like a Learner, or be a function of the "
            f"state alone; got {learner!r}"
        ) from None
    except ValueError:  # compiled functions may have no signature
        pass
    return OneAtATime(learner, runs)
