"""A calculation, step by step."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    """A step with a `key` is one of the calculator's results."""

    label: str
    explanation: str
    value: float
    unit: str
    key: str = ""


@dataclass
class Working:
    """`factors` is the annuity calculator's table, by heading."""

    title: str
    steps: list[Step] = field(default_factory=list)
    factors: dict[str, list[float]] = field(default_factory=dict)

    def add(
        self, label: str, explanation: str, value: float, unit: str = "factor", key: str = ""
    ) -> float:
        self.steps.append(Step(label, explanation, float(value), unit, key))
        return float(value)

    @property
    def results(self) -> dict[str, float]:
        return {step.key: step.value for step in self.steps if step.key}
