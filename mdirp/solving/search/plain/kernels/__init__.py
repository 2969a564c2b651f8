"""The search's inner loop, compiled by Numba. Periods count from 0, and -1 means "none"."""
