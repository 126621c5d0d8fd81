"""GMP equalisation, from the valuation date on. From the top down:

valuing      the liability and cash flows of the extra payments
by_year      the trace's table of the two pensions
comparing    the member's and the comparator's benefits, exit by exit, and their difference
methods      which instalments have an extra under B, C1, C2 and D2
sides        the member and the comparator, as the ordinary rules see them
amounts      the pension and GMP for 17 May 1990 to 5 April 1997
"""
