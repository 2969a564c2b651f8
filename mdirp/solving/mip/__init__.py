"""Mixed-integer models in Pyomo, solved by HiGHS. Importing this package does not import Pyomo."""
