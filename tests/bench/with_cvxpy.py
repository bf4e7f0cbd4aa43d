"""with_cvxpy.py TABLE TOTAL: from a CSV to the answer, as a user of pandas and CVXPY would write it."""

import sys

import cvxpy
import pandas

table = pandas.read_csv(sys.argv[1])
w, a, b, low, high = (table[name].to_numpy() for name in ("w", "a", "b", "lo", "hi"))
x = cvxpy.Variable(len(table), bounds=[low, high])
problem = cvxpy.Problem(cvxpy.Minimize(w @ cvxpy.square(x) - a @ x), [b @ x == float(sys.argv[2])])
print(problem.solve(solver=cvxpy.PIQP))
