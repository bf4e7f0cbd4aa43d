"""with_cvxpy.py TABLE TOTAL PLAN: from CSV to CSV, as a user of pandas and CVXPY would write it."""

import sys

import cvxpy
import pandas

table = pandas.read_csv(sys.argv[1], index_col="name")
w, a, b, low, high = (table[name].to_numpy() for name in ("w", "a", "b", "lo", "hi"))
x = cvxpy.Variable(len(table), bounds=[low, high])
problem = cvxpy.Problem(cvxpy.Minimize(w @ cvxpy.square(x) - a @ x), [b @ x == float(sys.argv[2])])
print(problem.solve(solver=cvxpy.PIQP))
table.assign(x=x.value)[["x"]].to_csv(sys.argv[3])
