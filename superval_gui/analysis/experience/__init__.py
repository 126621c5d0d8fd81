"""What happened between two valuations. From the top down:

reserves      each member's reserve against the one expected
strains       what the old valuation expected each decrement to cost
deaths        actual against expected deaths
queries       what to ask the administrator
matching      who stayed, moved, came and went
ageing        the old members, with the amounts expected at the new date
restating     either set of members, on a blend of the two valuations' bases
period        the two valuations, and what was paid between them
"""
