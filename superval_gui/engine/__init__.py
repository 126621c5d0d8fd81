"""The valuation. `docs/method.md` gives the formulas that these modules follow.

Work is cut up three ways. A *cohort* is the members of one basis and sex. Members of a cohort
with the same age and ratings share one *life*, and survival and annuity factors are worked out
once for each life, in arrays of (years, lives). Benefit amounts differ by member, and are worked
out a *chunk* at a time in arrays of (exits, members), with a leading axis for actives' two cuts
of service. Time is in years from the valuation date.
"""
