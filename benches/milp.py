"""The peer: a benchmark problem as a mixed-integer programme, solved by HiGHS. It shares no code with aducta."""

import math
import time
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import highspy
from problems import Pipe, Problem

G = 9.81
# A concave station cost is replaced by this many chords, which lie under it.
CHORDS = 16


@dataclass(frozen=True)
class Outcome:
    proven: bool
    cost: float
    bound: float
    seconds: float


class Model:
    """One binary for each pipe of a section, each chord of a station and each tank; one head for each section."""

    def __init__(self, problem: Problem) -> None:
        if problem.choices.get("Static check") == "yes" or "Min section length" in problem.numbers:
            raise ValueError("the peer has no static check and no merged sections")
        self.problem, self.numbers = problem, problem.numbers
        self.rate, self.years = self.numbers["Interest rate"] / 100, self.numbers["Project life"]
        self.recovery = self.rate / (1 - (1 + self.rate) ** -self.years)
        self.pipes = [
            p for p in problem.pipes if self.value("Min velocity") <= self.speed(p) <= self.value("Max velocity")
        ]
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.silent()
        arriving: Any = problem.ground[0][1]
        previous: list[Any] = []
        for start, end in pairwise(problem.ground):
            arriving, previous = self.add_section(start, end, arriving, previous)

    def value(self, name: str) -> float:
        return self.numbers.get(name, 0.0)

    def speed(self, pipe: Pipe) -> float:
        return self.value("Flow") / (math.pi / 4 * (pipe.bore / 1000) ** 2)

    def slope(self, pipe: Pipe) -> float:
        bore, speed = pipe.bore / 1000, self.speed(pipe)
        friction: float = 10.654 * (self.value("Flow") / pipe.c) ** (1 / 0.54) / bore**4.87
        if self.problem.choices.get("Friction formula") == "Darcy-Weisbach":
            factor = 0.02
            for _ in range(50):
                inner = pipe.roughness / pipe.bore / 3.7 + 2.51 * 1.004e-6 / (speed * bore * math.sqrt(factor))
                factor = 0.25 / math.log10(inner) ** 2
            friction = factor / bore * speed**2 / (2 * G)
        return friction * (1 + self.value("Minor losses") / 100)

    def most_pressure(self, pipe: Pipe) -> float:
        if pipe.rating is None or pipe.wave_speed is None:
            return self.value("Max pressure")
        return pipe.rating - self.value("Surge share") / 100 * pipe.wave_speed * self.speed(pipe) / G

    def station_cost(self, head: float) -> float:
        power = G * self.value("Flow") * head / (self.value("Pump efficiency") / 100)
        cost = power * self.value("Pumping hours") * self.value("Energy price")
        for part in self.problem.components:
            purchases = sum((1 + self.rate) ** (-k * part.life) for k in range(math.ceil(self.years / part.life)))
            price = (part.fixed + part.coefficient * power**part.exponent) * (1 + part.standby / 100)
            cost += price * (self.recovery * purchases + part.upkeep / 100)
        return cost

    def add_station(self) -> tuple[Any, Any]:
        """Whether the node pumps, and by how much."""
        low, high = self.value("Min pump head"), self.value("Max pump head")
        count = 1 if all(part.exponent == 1 for part in self.problem.components) else CHORDS
        switches, lifts = [], []
        for a, b in pairwise(low + (high - low) * (k / count) ** 1.5 for k in range(count + 1)):
            per_metre = (self.station_cost(b) - self.station_cost(a)) / (b - a)
            switches.append(self.highs.addBinary(obj=self.station_cost(a) - per_metre * a))
            lifts.append(self.highs.addVariable(obj=per_metre))
            self.highs.addConstr(lifts[-1] >= a * switches[-1])
            self.highs.addConstr(lifts[-1] <= b * switches[-1])
        return self.highs.qsum(switches), self.highs.qsum(lifts)

    def add_section(
        self, start: tuple[float, float], end: tuple[float, float], arriving: Any, previous: list[Any]
    ) -> tuple[Any, list[Any]]:
        """Returns the head at the section's end and its pipes' binaries."""
        highs, length, least = self.highs, end[0] - start[0], self.value("Min pressure")
        yearly = length * (self.recovery + self.value("Pipe upkeep") / 100)
        laid = [highs.addBinary(obj=pipe.price * yearly) for pipe in self.pipes]
        highs.addConstr(highs.qsum(laid) == 1)
        pumped, lift = self.add_station()
        has_tanks = bool(previous) and "Break tank cost" in self.numbers
        tank = (
            highs.addBinary(obj=self.value("Break tank cost") * self.recovery) if has_tanks else highs.addVariable(ub=0)
        )
        highs.addConstr(pumped + tank <= 1)

        greatest = max(map(self.most_pressure, self.pipes))
        head, burnt = highs.addVariable(lb=-math.inf), highs.addVariable()
        highs.addConstr(head == arriving + lift - burnt)
        highs.addConstr(burnt <= greatest * tank)
        highs.addConstr(head <= start[1] + self.value("Tank depth") + greatest * (1 - tank))
        unpumped_surface = tank if previous else 1 - pumped
        level = self.value("Tank depth") if previous else 0.0
        highs.addConstr(head >= start[1] + least + (level - least) * unpumped_surface)

        losses = [self.slope(pipe) * length for pipe in self.pipes]
        ceilings = [
            self.most_pressure(p) + min(start[1], end[1] + lost) for p, lost in zip(self.pipes, losses, strict=True)
        ]
        leaving = head - highs.qsum(lost * chosen for lost, chosen in zip(losses, laid, strict=True))
        highs.addConstr(leaving >= end[1] + least)
        highs.addConstr(head <= highs.qsum(top * chosen for top, chosen in zip(ceilings, laid, strict=True)))
        if previous and "Pipe change cost" in self.numbers:
            entering = [highs.addVariable() for _ in laid]
            for enters, now, before in zip(entering, laid, previous, strict=True):
                highs.addConstr(enters >= now - before)
            change = highs.addVariable(obj=self.value("Pipe change cost") * self.recovery)
            highs.addConstr(change >= highs.qsum(entering) - pumped - tank)
        return leaving, laid


def solve(problem: Problem, gap: float, seconds: float) -> Outcome:
    """The time is that of the solve alone, without building the model."""
    highs = Model(problem).highs
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("time_limit", seconds)
    started = time.perf_counter()
    highs.run()
    spent, info = time.perf_counter() - started, highs.getInfo()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Outcome(proven, info.objective_function_value, info.mip_dual_bound, spent)
