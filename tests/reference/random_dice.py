"""Random choices in the forms that a scheme file accepts."""

import random

# Each name under [rates], with the range of its values.
NAMED_RATES = {"interest": (1, 7), "curve": (-0.5, 6), "inflation": (0, 5), "earnings": (1, 6)}


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def one_of(self, *options):
        return self.choice(options)

    def number(self, low, high, places=2):
        return round(self.uniform(low, high), places)

    def curve(self, low, high):
        return [self.number(low, high) for _ in range(self.one_of(1, 2, 5, 12, 40))]

    def rate(self, low, high, *names):
        return self.one_of(self.number(low, high), self.curve(low, high), self.choice(names))

    def increase(self):
        """A rate of increase or revaluation; these are often nil."""
        return 0 if self.chance(0.2) else self.rate(0, 5, "inflation")

    def by_sex(self, *options):
        if self.chance(0.5):
            return self.choice(options)
        return {"male": self.choice(options), "female": self.choice(options)}

    def some(self, probability=0.75, /, **keys):
        """Leave some keys out, so that their defaults are used too."""
        return {key: value for key, value in keys.items() if self.chance(probability)}
