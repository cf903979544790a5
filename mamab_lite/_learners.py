"""The paper's three algorithms, an optimistic variant, and baselines to compare them with."""

import math
import warnings
from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, bounds
from ._checks import Array
from ._history import Past, streams
from ._index import MIN_TOL, first_guesses, solve_index
from ._protocol import Batch, BatchLearner, Plan, State, batch_of_one, draw_arms
from ._solvers import AIM_PER_AGENT, solve_nash

Schedule = float | Callable[[int], float]


class _Default(float):
    """A default that can be told from the same number given on purpose."""


LOOSEST_TOL = _Default(1e-6)


class _Tuned(BatchLearner):
    """A learner whose parameter comes from a tuning and a constant, or from the reader."""

    def __init__(self, tuning: str, constant: float, name: str, own: object) -> None:
        if callable(tuning) or isinstance(tuning, Real):
            raise TypeError(f"tuning must be one of {list(bounds._TUNINGS)}. Did you mean {name}=?")
        self.tuning = _checks.one_of(tuning, "tuning", bounds._TUNINGS)
        self.constant = _checks.number(constant, "constant")
        if own is not None and (tuning != "first" or constant != 1):
            raise ValueError(f"{name} replaces tuning and constant: give one or the other")


def _schedule(given: Schedule | None, name: str, high: float = np.inf) -> Schedule | None:
    return given if given is None or callable(given) else _checks.number(given, name, 0, high)


def _evaluate(schedule: Schedule, name: str, t: Array) -> Array:
    """A reader's schedule at each run's round. It is called with plain integers."""
    if not callable(schedule):
        return np.full(len(t), schedule)
    rounds, inverse = np.unique(t, return_inverse=True)
    values = [_checks.number(schedule(s), f"{name} in round {s}") for s in rounds.tolist()]
    return np.array(values)[inverse]


def _past(state: State, need: str) -> Past:
    if state._past is None:
        raise ValueError(
            f"{need}, which counts and estimates do not tell. Build the state with "
            "State.from_history, or change a game's state with dataclasses.replace."
        )
    return state._past


class _EachArmOnce(BatchLearner):
    """A learner that starts by pulling every arm once, in order."""

    def plan(self, batch: Batch) -> Plan:
        if not batch.counts[0].all():  # even lazy runs keep step until every arm has been pulled
            return Plan(np.eye(batch.sizes[1])[batch.counts.argmin(axis=1)])
        return Plan(self._choose(batch))

    @abstractmethod
    def _choose(self, batch: Batch) -> Array:
        """The policies, once no count is zero."""


class ExploreFirst(_Tuned):
    """Algorithm 1: pull each arm L times, then keep the estimates' Nash policy (Chapter 7).

    On a log in any order, it asks for the first arm with fewer than L pulls, and then keeps the
    Nash policy of the first L pulls of each arm, whatever came later.

    Args:
        tuning: Which formula of ``bounds.explore_first_pulls`` sets L.
        constant: A factor on that formula.
        pulls: Your own L instead: a whole number, or a function of the horizon (rounded up).
    """

    name = "Explore-First"
    _plans_blocks = True

    def __init__(
        self, tuning: str = "first", *, constant: float = 1.0, pulls: Schedule | None = None
    ) -> None:
        super().__init__(tuning, _checks.positive(constant, "constant"), "pulls", pulls)
        self.pulls = pulls if pulls is None or callable(pulls) else _checks.whole(pulls, "pulls")

    def policy(self, state: State) -> Array:
        """The next arm to explore, or the policy that it has committed to."""
        batch = batch_of_one(state)
        if state.horizon is None:
            if self.pulls is None or callable(self.pulls):
                raise ValueError(
                    "Explore-First needs the horizon to decide how long to explore: pass horizon= "
                    "to State.from_history, or a number as pulls= to ExploreFirst"
                )
            pulls = self.pulls
        else:
            pulls = self._length(batch)
        counts, estimates = batch.counts[0], batch.estimates
        if counts.min() < pulls:
            return np.eye(len(counts))[(counts < pulls).argmax()]
        if state._past is None and counts.max() == pulls:
            return solve_nash(estimates)[0]
        past = _past(state, "Explore-First needs the rewards of its exploring rounds")
        if pulls not in past.kept:
            if past.log is not None:
                arms, rewards = past.log
                means = [rewards[arms == arm][:pulls].mean(axis=0) for arm in range(len(counts))]
                estimates = np.transpose(means)[None]
            past.kept[pulls] = solve_nash(estimates)[0]
        return past.kept[pulls].copy()

    def _recall(self, batch: Batch, turns: int) -> Past:
        pulls = self._length(batch)
        committed = batch.t[0] - 1 > batch.sizes[1] * pulls
        return Past(kept={pulls: batch.previous[0].copy()} if committed else {})

    def plan(self, batch: Batch) -> Plan:
        n_arms = batch.sizes[1]
        done = int(batch.t[0]) - 1  # all runs keep step, even lazy ones
        pulls = self._length(batch)
        if done < n_arms * pulls:
            return Plan(np.eye(n_arms)[(batch.t - 1) // pulls], hold=pulls - (batch.t - 1) % pulls)
        policy = batch.previous
        if done == n_arms * pulls:
            policy = solve_nash(batch.estimates, t=batch.horizon)
        return Plan(policy, hold=np.full(len(policy), batch.horizon))

    def _length(self, batch: Batch) -> int:
        """L. Anything above the horizon acts like the horizon."""
        if self.pulls is None:
            return _tuned_pulls(*batch.sizes, batch.horizon, self.tuning, self.constant)
        own = self.pulls(batch.horizon) if callable(self.pulls) else self.pulls
        return min(math.ceil(_checks.positive(own, "pulls")), batch.horizon)


@lru_cache(maxsize=64)
def _tuned_pulls(n_agents: int, n_arms: int, horizon: int, tuning: str, constant: float) -> int:
    return int(bounds.explore_first_pulls(n_agents, n_arms, horizon, tuning, constant))


class EpsilonGreedy(_Tuned):
    """Algorithm 2: with probability ε pull the next arm in turn, else exploit (Chapter 9).

    To exploit is to play the Nash policy of the estimates, where an unpulled arm counts as 0.

    A log does not say which rounds explored. So on a state from ``State.from_history`` it tosses
    the earlier coins again, from the state's seed, to find whose turn it is. If the log shows
    another arm in an exploring round, it warns, and the arm that was passed over keeps its turn.

    Args:
        tuning: Which formula of ``bounds.epsilon_greedy_rate`` sets ε.
        constant: A factor on that formula, applied before clipping at 1.
        epsilon: Your own ε instead: a probability, or a function of the round (clipped at 1).
    """

    name = "Epsilon-Greedy"
    _plans_blocks = True

    def __init__(
        self, tuning: str = "first", *, constant: float = 1.0, epsilon: Schedule | None = None
    ) -> None:
        super().__init__(tuning, constant, "epsilon", epsilon)
        self.epsilon = _schedule(epsilon, "epsilon", high=1.0)

    def policy(self, state: State) -> Array:
        """After this round's coin: the next arm in turn, or the Nash policy of the estimates."""
        batch = batch_of_one(state)
        past = _past(state, "Epsilon-Greedy needs to know whose turn it is to be explored")
        if past.log is not None:
            heads, turns = self._replay(batch, past.log[0], past.seed)
        else:
            if past.toss is None or past.toss[0] != state.t:  # asking twice takes no second turn
                past.toss = state.t, state.rng.random(), past.turns
            _, coin, turns = past.toss
            heads = bool(coin < self._rate(batch, batch.t)[0])
            past.turns = turns + heads
        return np.eye(state.n_arms)[turns % state.n_arms] if heads else super().policy(state)

    def _replay(self, batch: Batch, arms: Array, seed: int | None) -> tuple[bool, int]:
        """Whether the round after a log explores, and how many turns the log has taken."""
        if seed is None:
            raise ValueError(
                "Epsilon-Greedy recalls whose turn it is from the seed: give State.from_history "
                "the same whole number as seed= in every round, not None"
            )
        rounds = np.arange(1, len(arms) + 2)
        heads = streams(seed)[0].random(len(rounds)) < self._rate(batch, rounds)
        turns, missed = 0, []
        for row in np.flatnonzero(heads[:-1]):
            if arms[row] == turns % batch.sizes[1]:
                turns += 1
            else:
                missed.append(row + 1)
        if missed:
            warnings.warn(
                f"with seed={seed}, Epsilon-Greedy would have explored another arm in round "
                f"{missed[0]} of this log. An arm that was passed over keeps its turn.",
                stacklevel=3,
            )
        return bool(heads[-1]), turns

    def _rate(self, batch: Batch, t: Array) -> Array:
        if self.epsilon is None:
            return bounds.epsilon_greedy_rate(*batch.sizes, t, self.tuning, self.constant)
        return np.minimum(_evaluate(self.epsilon, "epsilon", t), 1.0)

    def plan(self, batch: Batch) -> Plan:
        rate = self._rate(batch, batch.t)
        return Plan(solve_nash(batch.estimates, batch.previous, batch.t), explore=rate)


class UCB(_Tuned, _EachArmOnce):
    """Algorithm 3: maximise estimated welfare plus a bonus for uncertainty (Chapter 10).

    After one pull of each arm, the bonus of an arm is ``α sqrt(log(N K t) / count)``, as printed
    in the paper. ``constant=2 ** 0.5`` gives the radius of Lemma 4 instead. If policies
    with different estimated welfare tie, the higher welfare wins, before the usual rule for ties.

    Args:
        tuning: Which formula of ``bounds.ucb_alpha`` sets α.
        constant: A factor on that formula.
        alpha: Your own α instead: a number, or a function of the round.
        tol: Each policy is certified to be within this of the best index (Chapter 12). If you
            leave it out, it tightens as the game goes on: it is the highest estimated welfare
            times ``0.01 / t``, a factor that is kept between 1e-12 N and 1e-6.
    """

    name = "UCB"
    _tol_given = False

    def __init__(
        self,
        tuning: str = "first",
        *,
        constant: float = 1.0,
        alpha: Schedule | None = None,
        tol: float = LOOSEST_TOL,
    ) -> None:
        super().__init__(tuning, constant, "alpha", alpha)
        self.alpha = _schedule(alpha, "alpha")
        self.tol = _checks.number(tol, "tol", MIN_TOL)
        self._tol_given = not isinstance(tol, _Default)

    def _choose(self, batch: Batch) -> Array:
        if self.alpha is None:
            alpha = self.constant * bounds.ucb_alpha(*batch.sizes, batch.t, self.tuning)
        else:
            alpha = _evaluate(self.alpha, "alpha", batch.t)
        log = bounds.log_term(*batch.sizes, batch.t)
        bonus = alpha[:, None] * np.sqrt(log[:, None] / batch.counts)
        if batch.sizes not in batch.guesses:  # the first call is for every run
            batch.guesses[batch.sizes] = first_guesses(*batch.totals.shape)
        guesses = batch.guesses[batch.sizes].take(batch.runs, axis=1)
        if self._tol_given or self.tol != LOOSEST_TOL:
            step = solve_index(batch.estimates, bonus, guesses, self.tol)
        else:
            relative = np.maximum(0.01 / batch.t, batch.sizes[0] * AIM_PER_AGENT)
            relative = np.minimum(relative, self.tol)
            step = solve_index(batch.estimates, bonus, guesses, 0.0, relative)
        batch.guesses[batch.sizes][:, batch.runs] = guesses
        return step.policy


class OptimisticUCB(_EachArmOnce):
    """Play the Nash policy of the matrix ``min(1, estimates + radius)`` (Chapter 13).

    Optimism in the matrix is the idea of Jones, Nguyen and Nguyen. The book proves
    ``bounds.optimistic_ucb_bound`` for both of the radii below.

    Args:
        radius: ``"hoeffding"`` for ``bounds.radius``, ``"variance"`` for
            ``bounds.variance_radius``.
        constant: A factor on the radius. The bound is proved for 1.
    """

    name = "Optimistic UCB"

    def __init__(self, radius: str = "hoeffding", *, constant: float = 1.0) -> None:
        self.radius = _checks.one_of(radius, "radius", ("hoeffding", "variance"))
        self.constant = _checks.number(constant, "constant")

    def _choose(self, batch: Batch) -> Array:
        t, counts = batch.t[:, None, None], batch.counts[:, None, :]
        if self.radius == "variance":
            width = bounds.variance_radius(*batch.sizes, t, counts, batch.estimates)
        else:
            width = bounds._radius(bounds.log_term(*batch.sizes, t), counts)
        hopeful = np.minimum(batch.estimates + self.constant * width, 1)
        return solve_nash(hopeful, batch.previous, batch.t)


class Greedy(_EachArmOnce):
    """A baseline: pull each arm once, then always trust the estimates (Chapter 3)."""

    name = "Greedy"

    def _choose(self, batch: Batch) -> Array:
        return solve_nash(batch.estimates, batch.previous, batch.t)


class UtilitarianUCB(_EachArmOnce):
    """A baseline: classic UCB on the agents' average reward (Chapter 3).

    It pulls the arm with the highest ``average + sqrt(2 log(t) / count)``. It plays only single
    arms, so it gives tied arms their equal chances by drawing one of them itself.
    """

    name = "Utilitarian UCB"

    def _choose(self, batch: Batch) -> Array:
        index = batch.estimates.mean(axis=1) + np.sqrt(2 * np.log(batch.t)[:, None] / batch.counts)
        best = index >= index.max(axis=1, keepdims=True) - 1e-14
        return np.eye(batch.sizes[1])[draw_arms(best, batch.rng)]


class FixedPolicy(BatchLearner):
    """A baseline that never learns: it plays ``p``, or by default all arms evenly (Chapter 3)."""

    def __init__(self, p: ArrayLike | None = None) -> None:
        self.p = None if p is None else _checks.policy(p)

    @property
    def name(self) -> str:  # type: ignore[override]
        return "Uniform" if self.p is None else "Fixed policy"

    def plan(self, batch: Batch) -> Plan:
        runs, n_arms = batch.counts.shape
        p = np.full(n_arms, 1 / n_arms) if self.p is None else self.p
        if p.shape != (n_arms,):
            raise ValueError(f"p has shape {p.shape}, but the bandit has {n_arms} arms")
        return Plan(np.tile(p, (runs, 1)), hold=np.full(runs, batch.horizon))
