"""Increases as a scheme's rules word them: none, fixed, inflation with a cap, or a named rate."""

import re
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.editing import Document, unused_name, with_value
from superval_gui.basis.rates import NAMED_RATE, LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.scheme.labels import labels_of, rate_in_brief
from superval_gui.scheme.rate_words import rate_in_words

_FIXED = {"None": 0, "Fixed 3%": 3, "Fixed 5%": 5}
_USUAL_CAPS = (5, 3, 2.5)
_CAPPED = re.compile(r"(?:inflation )?(?:up to|max|capped at) *(\d{1,2}(?:\.\d+)?) *%?", re.I)
_INFLATION = ("inflation", "cpi", "rpi")
NO_INFLATION = "first add a rate called Inflation, under Financials"


def _capped(cap: float) -> str:
    return f"Inflation up to {cap:g}%"


class Increase(kinds.Rate):
    """Also reads "none", "fixed 4%" and "up to 4%"."""

    def from_text(self, text: str) -> Any:
        text = text.strip()
        if found := _CAPPED.fullmatch(text):
            return _capped(float(found[1]))
        if text.casefold() == "none":
            return 0
        fixed = super().from_text(re.sub("^fixed ", "", text, flags=re.I))
        return text if isinstance(fixed, str) else fixed


class Rates:
    """An answer is a number, a curve, one of the scheme's rates, or words for one that it lacks."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._rates = settings, settings.rates
        self._labels = labels_of(settings).rates
        self._by_label = {text.casefold(): name for name, text in self._labels.items()}
        named = (each if each in self._rates else self._by_label.get(each) for each in _INFLATION)
        self.inflation = next(filter(None, (*named, *settings.inflation)), None)

    def offered(self) -> dict[str, Any]:
        """Each choice for the list, as a scheme file would hold it."""
        caps = [_capped(cap) for cap in _USUAL_CAPS if self.inflation]
        new = [text for text in (*_FIXED, *caps) if text.casefold() not in self._by_label]
        values = {text: self.value(text) for text in new} | self._rates
        return {name: _written(each) for name, each in values.items()}

    def _own(self, answer: str) -> str | None:
        return answer if answer in self._rates else self._by_label.get(answer.casefold())

    def value(self, answer: Any) -> Any:
        """Per cent a year, or a link. Raises `ValueError` for words that mean nothing here."""
        if not isinstance(answer, str):
            return answer
        if own := self._own(answer):
            return self._rates[own]
        if answer in _FIXED:
            return _FIXED[answer]
        found = _CAPPED.fullmatch(answer)
        if not found:
            raise ValueError(f"there is no rate called '{answer}'")
        if self.inflation is None:
            raise ValueError(NO_INFLATION)
        link = {"base": self.inflation, "floor": 0, "cap": NAMED_RATE.parse(float(found[1]))}
        if volatility := self._volatility():
            link["volatility"] = volatility
        return LinkedRate.model_validate(link)

    def _volatility(self) -> float | None:
        """That of the scheme's other caps on inflation, if they agree."""
        found = {
            each.volatility
            for each in self._rates.values()
            if isinstance(each, LinkedRate) and each.base == self.inflation and each.cap is not None
        }
        return found.pop() if len(found) == 1 else None

    def stored(self, document: Document, answer: Any) -> tuple[Document, Any]:
        """The document, with a named rate for any new cap, and what a basis holds for `answer`."""
        value = self.value(answer)
        if isinstance(answer, str) and (own := self._own(answer)):
            return document, own
        if not isinstance(value, LinkedRate):
            return document, _written(value)
        assert value.cap is not None
        name = unused_name(f"inflation_{value.cap:g}".replace(".", "_"), self._rates)
        document = with_value(document, ("rates", name), _written(value))
        return with_value(document, ("rate_labels", name), _capped(value.cap)), name

    def in_words(self, answer: Any) -> str:
        value = self.value(answer)
        if isinstance(value, LinkedRate):
            return f"{self._labels.get(answer, answer)} ({rate_in_words(self._settings, value)})"
        if isinstance(answer, str) and self._own(answer):
            return f"{self._labels.get(answer, answer)} (taken as {rate_in_brief(value)})"
        if isinstance(value, tuple):
            return f"{rate_in_brief(value)}, by year"
        return f"fixed {rate_in_brief(value)}" if value else "none"


def _written(rate: Any) -> Any:
    if isinstance(rate, LinkedRate):
        given = (name for name in LinkedRate.model_fields if name in rate.model_fields_set)
        return {name: _written(getattr(rate, name)) for name in given}
    return list(rate) if isinstance(rate, tuple) else rate
