"""Comparing two sets of results in the shape of the cases' expected.json."""


def figures(results):
    """Every number in the results, by a label that says where it is."""
    found = {f"cashflows[{year}]": amount for year, amount in enumerate(results["cashflows"])}
    for row, member in enumerate(results["members"]):
        label = f"members[{row}] {member['module']} {member['name']}"
        for service in ("past_service", "future_service"):
            for cause, amount in member.get(service, {}).items():
                found[f"{label} {service} {cause}"] = amount
        for key in ("pv_1pct_salary", "insured_premium"):
            found[f"{label} {key}"] = member.get(key, 0)
    return found


def differences(actual, expected):
    """A line for each figure that is out by more than 0.001 + 1e-8 x amount. Absent means 0."""
    actual, expected = figures(actual), figures(expected)
    lines = []
    for label in expected | actual:
        found, wanted = actual.get(label, 0), expected.get(label, 0)
        # Written with "not" so that a NaN counts as a difference.
        if not abs(found - wanted) <= 0.001 + 1e-8 * abs(wanted):
            lines.append(f"{label}: {found:.4f}, expected {wanted:.4f}")
    return lines
