"""From an administrator's extract to a scheme's data and tranches.

`plan.plan_import` makes every choice that the user has not, and says why it made it.
"""
